import streamlit as st

from pctsp.ui.common.session import current_session
from pctsp.ui.notebook import document_view, notebook_view
from pctsp.ui.notebook.adding import DOCUMENTS
from pctsp.ui.notebook.history_view import history_tab

session = current_session()
with st.container():
    documents = notebook_view.read_or_warn(session, session.workspace.notebook.documents.all)

top = st.container(horizontal=True, vertical_alignment="center")
with top:
    tab = notebook_view.heading(session, documents)
    notebook_view.import_button(session)
with st.container():
    if imported := session.memory.pop("imported", ""):
        st.success(imported)

if tab == DOCUMENTS:
    document = document_view.open_document(session, documents)
    document_view.documents_tab(session, documents, document)
    exports = [] if document is None else notebook_view.document_exports(session, document.id, document.heading)
else:
    st.query_params.pop(document_view.IN_ADDRESS, None)
    exports = notebook_view.history_exports(session, history_tab(session))
with top:
    notebook_view.export_button(session, exports)
