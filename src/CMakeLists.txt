# The driver.
