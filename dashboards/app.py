"""The Streamlit application. `mudline dashboard` starts it, with the results in MUDLINE_OUT."""

import os
from functools import partial
from pathlib import Path

import streamlit as st

from dashboards.content import PAGES
from dashboards.view import show_page

st.set_page_config(layout="wide")
out = Path(os.environ["MUDLINE_OUT"])
pages = [
    st.Page(partial(show_page, page, out), title=page.title, url_path=page.path) for page in PAGES
]
st.navigation(pages, position="top").run()
