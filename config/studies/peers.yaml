# docs/classifiers.md explains the settings. Install the libraries with: pip install '.[peers]'
title: Peers on raw signal
description: >-
  Three methods of other libraries that need no features, beside our reference method, on the same
  folds and then on other hospitals' EEG.
default: false
rank: true
compare: [minirocket, tangent_space, eegnet, reference]
transfer: {}

filters:
  up_to_30_hz: {low: 0.5, high: 30, order: 4}
  up_to_40_hz: {low: 0.5, high: 40, order: 4}

classifiers:
  minirocket:
    method: minirocket
    threads: 2
    needs: {extra: minirocket, modules: [aeon]}
  tangent_space:
    method: tangent_space
    needs: {extra: tangent-space, modules: [pyriemann]}
  eegnet:
    method: eegnet
    # A short training, for a laptop. On a cluster, add `gpus: 1` and train for longer.
    settings: {epochs: 20, batch_size: 16}
    threads: 1
    needs: {extra: eegnet, modules: [braindecode, torch]}

methods:
  minirocket:
    title: MiniRocket
    origin: peer
    league: false
    citation: >-
      A Dempster, D F Schmidt and G I Webb (2021). MiniRocket: A Very Fast (Almost) Deterministic
      Transform for Time Series Classification. KDD 2021. doi:10.1145/3447548.3467231
    description: Ten thousand features of fixed convolutions, from aeon, in ridge regression.
    sampling_rate: 128
    classifier: minirocket
  tangent_space:
    title: Tangent space
    origin: peer
    league: false
    citation: >-
      A Barachant, S Bonnet, M Congedo and C Jutten (2012). Multiclass Brain-Computer Interface
      Classification by Riemannian Geometry. IEEE Transactions on Biomedical Engineering 59, 920.
    description: >-
      The channels' covariance in a Riemannian tangent space, from pyRiemann, in logistic regression.
    sampling_rate: 128
    filter: up_to_40_hz
    classifier: tangent_space
  eegnet:
    title: EEGNet
    origin: peer
    league: false
    citation: >-
      V J Lawhern, A J Solon, N R Waytowich, S M Gordon, C P Hung and B J Lance (2018). EEGNet: A
      Compact Convolutional Neural Network for EEG-based Brain-Computer Interfaces. Journal of
      Neural Engineering 15, 056013.
    description: A compact convolutional network, from braindecode, with a short training.
    sampling_rate: 64 # half of the paper's, for speed
    filter: up_to_30_hz
    classifier: eegnet
