"""Our own forms of scikit-learn's classifiers: a few numbers and arrays, and how they predict."""
