"""Methods of other libraries, on raw signal. Each library is imported when it is first used."""
