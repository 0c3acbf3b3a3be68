"""The disk, as panels see it."""

from ...disk import card_check, cards, files, history, loading


class Disk:
    read = staticmethod(files.read_file)
    write = staticmethod(files.write_file)
    list_folder = staticmethod(files.list_folder)
    read_picture = staticmethod(files.read_picture)
    picture_files = staticmethod(loading.picture_files)
    load_history = staticmethod(history.load_history)
    save_history = staticmethod(history.save_history)
    load_page = staticmethod(loading.load_page)
    load_download = staticmethod(loading.load_download)
    check_path = staticmethod(card_check.check_path)
    library_room = staticmethod(cards.library_room)
