import gc


def pytest_collection_finish():
    # Opening an output collects garbage, which would walk all of pytest and numpy each time.
    gc.freeze()


def pytest_collection_modifyitems(items):
    # By far the longest test goes first, so that the other workers get through the rest meanwhile.
    items.sort(key=lambda item: "mip_install" not in item.name)
