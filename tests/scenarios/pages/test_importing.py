import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scenarios.models import Pair, Student, Upload
from tests.html_forms import visitor, words
from tests.portal import small_roster


@pytest.fixture
def client(curator):
    return visitor(curator)


def upload(client, **files):
    """The page that follows, and the address of the preview."""
    sent = {name: SimpleUploadedFile(f"{name}.csv", data) for name, data in files.items()}
    page = client.post("/import/", sent, follow=True)
    return page, page.request["PATH_INFO"].replace("columns", "preview")


def test_columns_are_guessed_and_shown_with_samples(client):
    page, _ = upload(client, roster=b"Alpha Code;Sex;Hobby\n1;M;Chess\n2;F;Go")
    found = [(each.target, each.samples) for each in page.context["columns"]]
    assert found == [("alpha", ["1", "2"]), ("gender", ["F", "M"]), ("extra", ["Chess", "Go"])]


def test_the_chosen_columns_and_class_are_used_and_a_preview_stores_nothing(client):
    _, preview = upload(client, roster=b"pupil,school,junk\n1,12,x\n2,13,y")
    url = f"{preview}?column=alpha&column=company&column=ignore&class_year=2031"
    assert "Create 2 companies: 12, 13" in words(client.get(url))
    assert not Student.objects.exists()
    assert client.post(url).url == "/classes/2031/"
    stored = Student.objects.values_list("alpha", "company", "extra")
    assert list(stored) == [("1", 12, {}), ("2", 13, {})]
    assert not Upload.objects.exists()
    assert "has been imported" in words(client.post(url))


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("column=name&column=extra", "which column holds the alpha"),
        ("column=alpha&column=alpha", 'Only one column can be "Alpha"'),
        ("class_year=27", "greater than or equal to 1900"),
    ],
)
def test_faulty_choices_return_to_the_columns(client, query, said):
    _, preview = upload(client, roster=b"alpha,b\n1,2")
    text = words(client.post(f"{preview}?{query}"))
    assert said in text
    assert "What is each column?" in text
    assert not Student.objects.exists()


def test_the_preview_shows_old_and_new_values_and_who_is_missing(client, small_class):
    _, preview = upload(client, roster=b"alpha,aom\n270001,77\n270002,2\n279999,5")
    text = words(client.get(preview))
    assert "New 1" in text
    assert "Missing from the file 22" in text
    assert "AOM: 1 becomes 77" in text
    client.post(f"{preview}?mark_missing=on")
    assert Student.objects.filter(has_left=True).count() == 22


def test_a_thousand_faults_are_grouped_paged_and_downloadable(client):
    rows = [f"{n},{'x' if n < 3 else n},maybe" for n in range(1, 1001)]
    _, preview = upload(client, roster="\n".join(["alpha,aom,task_force", *rows]).encode())
    page = client.get(preview)
    assert [len(group.faults) for group in page.context["groups"]] == [1000, 2]
    assert len(page.context["page"]) == 50
    assert [fault.row for fault in client.get(f"{preview}?group=2").context["page"]] == [2, 3]
    assert len(client.get(f"{preview}?format=csv").text.splitlines()) == 1003


def test_another_encoding_can_be_chosen(client):
    page, preview = upload(client, roster="alpha,name\n1,Łukasz".encode("cp1250"))
    assert "Check the accented letters" in words(page)
    client.post(f"{preview}?encoding=cp1250")
    assert Student.objects.get().name == "Łukasz"


def test_a_file_that_cannot_be_read_says_so_beside_the_ways_to_read_it(client):
    text = words(upload(client, roster=b"PK\x03\x04 not a workbook")[0])
    assert "The workbook is damaged" in text
    assert "Sheet of a workbook" in text


def test_pairs_alone_skip_the_columns(client, small_class):
    page, preview = upload(client, pairs=b"alpha_1,alpha_2\n270002,270003")
    assert "Store 1 pair" in words(page)
    assert "To keep apart: 1." in words(page)
    client.post(preview)
    assert Pair.objects.count() == 2


def test_an_upload_belongs_to_whoever_made_it(client, admin):
    _, preview = upload(client, roster=small_roster().encode())
    assert visitor(admin).get(preview).status_code == 409


def test_no_file_is_an_error(client):
    assert "Choose a roster" in words(upload(client)[0])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_template_can_be_uploaded_as_it_is(client, suffix):
    page, _ = upload(client, roster=client.get(f"/import/template.{suffix}").content)
    assert {"alpha", "company", "aom"} <= set(page.context["targets"])
