from .audit.twins import twin_clusters as twin_clusters
from .known.synthetic import simulate_recording as simulate_recording
from .load import load_dataset as load_dataset
from .load import open_dataset as open_dataset
from .model import Dataset as Dataset
from .model import Segment as Segment
from .model import SegmentStream as SegmentStream
