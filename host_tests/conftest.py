import gc


def pytest_collection_finish():
    # Opening an output collects garbage, which would walk all of pytest and numpy each time.
    gc.freeze()
