title: The league
description: >-
  Whole methods side by side: the five published ones, ours, the baselines, and any of your own. All
  are scored on the same segments and folds of each data set, and then on other hospitals' EEG.
compare: all
transfer: {}
