from playwright.sync_api import expect

from tests.api import Api


def test_the_browsable_docs_call_the_api_with_nothing_from_outside(sign_in, viewer, live_server):
    page, asked = sign_in(viewer), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator("#api_key_value").fill(f"Token {Api(viewer).secret}")
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.locator('[data-path="/api/v1/me/"]').click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"username": "viewer"')
    assert all(url.startswith((live_server.url, "data:")) for url in asked)
