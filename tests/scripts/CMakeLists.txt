ingot_add_python_test(cts_runner test_cts.py)
