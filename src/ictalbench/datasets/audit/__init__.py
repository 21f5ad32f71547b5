"""What a data set holds, what is amiss, and which segments must stay together."""
