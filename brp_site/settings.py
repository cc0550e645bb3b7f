"""Settings come from the environment; docs/operations.md lists the variables."""

from datetime import timedelta
from pathlib import Path

from brp_site import environment
from scenarios.api import settings as api
from scenarios.files.limits import MAX_FILE_BYTES

DATA_DIR = environment.data_folder()
SECRET_KEY_FILE = DATA_DIR / "secret_key"
SECRET_KEY = environment.text("BRP_SECRET_KEY") or environment.stored_secret(SECRET_KEY_FILE)
BRP_BUSY_SECONDS = environment.busy_seconds()
DATABASES = {"default": environment.database(DATA_DIR / "brp.sqlite3")}
DEBUG = False
TIME_ZONE = environment.time_zone()

INSTALLED_APPS = [
    "brp_site",
    "scenarios",
    "scenarios.apps.PortalAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "django_q",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "brp_site.headers.protective_headers",
    "brp_site.busy.PatientSessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "brp_site.sign_on.SignOnMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

# Pages and the API

ROOT_URLCONF = "brp_site.urls"
STATIC_URL = "/static/"
# It holds README.md and docs/. A wheel carries them inside the package.
BRP_MANUAL_DIR = environment.CHECKOUT or Path(__file__).with_name("manual")
WHITENOISE_USE_FINDERS = True
REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries this folder as brp_site/templates, which APP_DIRS finds.
        "DIRS": [environment.CHECKOUT / "templates"] if environment.CHECKOUT else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Messages can name students, so they stay out of cookies.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

# Room for a roster and its pairs, and for a file just too large to get the reader's explanation.
BRP_MAX_REQUEST_BYTES = 3 * MAX_FILE_BYTES
FILE_UPLOAD_MAX_MEMORY_SIZE = BRP_MAX_REQUEST_BYTES  # a kill would leave a temporary file behind
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 << 20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 30_000
DATA_UPLOAD_MAX_NUMBER_FILES = 10

# Addresses and TLS

_url = environment.public_url()
BRP_URL = _url.geturl()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("BRP_ALLOWED_HOSTS")]
if _url.hostname:
    ALLOWED_HOSTS.append(environment.as_in_url(_url.hostname))
    CSRF_TRUSTED_ORIGINS = [BRP_URL]
if _url.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Logging in

AUTH_USER_MODEL = "scenarios.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "/"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600  # of the links in which officers choose a password
SESSION_COOKIE_AGE = 12 * 3600
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "brp_site.sign_on.SignOnBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
BRP_SIGN_ON_HEADER = environment.text("BRP_SIGN_ON_HEADER")
BRP_SIGN_ON_PROXIES = environment.networks("BRP_SIGN_ON_PROXIES")
BRP_SEPARATE_APPROVER = environment.switch("BRP_SEPARATE_APPROVER")

# A campus shares one address, so the lock is on the account.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_ENABLE_ADMIN = False
AXES_DISABLE_ACCESS_LOG = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"impersonal": {"class": "brp_site.logs.ImpersonalFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "impersonal"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "brp_site": {"level": "INFO"},
        "scenarios": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "axes": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

# Runs

BRP_SCRATCH_DIR = DATA_DIR / "scratch"
BRP_WORKERS = environment.whole_number("BRP_WORKERS", 3)
BRP_MAX_QUEUED_RUNS = environment.whole_number("BRP_MAX_QUEUED_RUNS", 20)
BRP_MAX_TIME_LIMIT = environment.whole_number("BRP_MAX_TIME_LIMIT", 3600)
BRP_SHORT_RUN_SECONDS = environment.whole_number("BRP_SHORT_RUN_SECONDS", 10)
BRP_OVERRUN_SECONDS = environment.whole_number("BRP_OVERRUN_SECONDS", 15)
BRP_SILENCE_SECONDS = environment.whole_number("BRP_SILENCE_SECONDS", 15)

BRP_START_METHOD = environment.start_method()

_longest_task = 2 * (BRP_MAX_TIME_LIMIT + BRP_OVERRUN_SECONDS) + 600
Q_CLUSTER = {
    "name": "brp",
    "orm": "default",
    "workers": BRP_WORKERS,
    "queue_limit": 1,
    "poll": 0.05,
    "guard_cycle": 0.2,
    "ack_failures": True,
    "save_limit": -1,
    "scheduler": False,
    "recycle": -1,  # never: the solver's memory is in a child process
    "timeout": _longest_task,
    "retry": _longest_task + 60,
}
