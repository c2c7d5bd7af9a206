"""A small page outside Dash. It carries its own style, since assets are behind the password."""

from flask import render_template_string

from service.state import current_service

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }} · Catchlight</title><link rel="icon" href="data:,">
<style>
body { font: 16px/1.5 system-ui, sans-serif; background: #f4f7f9; color: #1c2b36; margin: 0 }
main { max-width: 26rem; margin: 14vh auto; padding: 2rem; background: #fff; border: 1px solid #dbe3e9;
       border-radius: 12px }
h1 { font-size: 1.4rem; margin-top: 0 } a { color: #00629b } [role=alert] { color: #a33d00 }
input, button { font: inherit; width: 100%; box-sizing: border-box; padding: .55rem; border-radius: 6px }
input { border: 1px solid #66747f; margin: .25rem 0 1rem } [type=checkbox] { width: auto }
p { overflow-wrap: anywhere }
button { border: 0; background: #00629b; color: #fff; font-weight: 600; cursor: pointer }
</style></head><body><main><h1>{{ title }}</h1><p>{{ text }}</p>
{% if problem %}<p role="alert">{{ problem }}</p>{% endif %}
{% if button %}<form method="post">
{% if password %}<label>Password <input type="password" name="password" autofocus required></label>{% endif %}
{% if option %}<label><input type="checkbox" name="option"> {{ option }}</label>{% endif %}
<button>{{ button }}</button></form>{% endif %}
{% if not password %}<p><a href="{{ home }}">Back to Catchlight</a></p>{% endif %}
</main></body></html>"""


def plain_page(
    title: str, text: str, *, problem: str = "", button: str = "", password: bool = False, option: str = ""
) -> str:
    """`option` labels a box to tick beside the `button`."""
    form = {"button": button, "password": password, "option": option}
    home = current_service().config.url_prefix
    return render_template_string(_PAGE, title=title, text=text, problem=problem, home=home, **form)
