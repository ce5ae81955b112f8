"""What people read. The files here are shared by the folders: text, documents, drawing and progress."""
