import streamlit as st

from pctsp.ui.common.help import help_button
from pctsp.ui.common.session import current_session
from pctsp.ui.notebook import document_view, notebook_view
from pctsp.ui.notebook.adding import DELETED, DOCUMENTS, HISTORY
from pctsp.ui.notebook.deleted_view import deleted_tab
from pctsp.ui.notebook.history_view import ENTRY_IN_ADDRESS, history_tab

session = current_session()
with st.container():
    documents = notebook_view.read_or_warn(session, session.workspace.notebook.documents.all)

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="notebook-heading"):
    tab = notebook_view.heading(session, documents)
    menus = st.container(horizontal=True, vertical_alignment="center", width="content")
with menus:
    notebook_view.import_button(session)
with st.container():
    if imported := session.memory.pop("imported", ""):
        st.success(imported)

for other, parameter in ((DOCUMENTS, document_view.IN_ADDRESS), (HISTORY, ENTRY_IN_ADDRESS)):
    if tab != other:
        st.query_params.pop(parameter, None)
if tab == DOCUMENTS:
    document = document_view.open_document(session, documents)
    document_view.documents_tab(session, documents, document)
    exports = [] if document is None else notebook_view.document_exports(session, document.id, document.heading)
elif tab == DELETED:
    deleted_tab(session)
    exports = []
else:
    exports = notebook_view.history_exports(session, history_tab(session))
with menus:
    notebook_view.export_button(session, exports)
    help_button(notebook_view.HELP)
