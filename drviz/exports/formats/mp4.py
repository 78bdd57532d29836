"""MP4, in the form that browsers and slide programs play: H.264, 4:2:0, with its index first."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from PySide6.QtGui import QImage

from drviz.exports.raster import pixels_of
from drviz.exports.vector_shapes import printable

_AHEAD = 2  # frames that may wait for the encoder
ENCODING = {
    "preset": "ultrafast",
    "crf": "17",
    # Untagged, the colours are guessed from the picture's size, and differently by each player.
    "x264-params": "colorprim=bt709:transfer=iec61966-2-1:colormatrix=bt709",
}


def write_mp4(images: Iterable[QImage], path: Path, size: tuple[int, int], fps: float, title: str) -> None:
    """Write the images as an MP4. The width and the height must be even."""
    try:
        with av.open(str(path), "w", format="mp4", options={"movflags": "+faststart"}) as container:
            container.metadata["title"] = printable(title)
            stream = container.add_stream("libx264", Fraction(fps).limit_denominator(1001), ENCODING)
            assert isinstance(stream, av.VideoStream)
            codec = stream.codec_context
            codec.width, codec.height = size
            codec.pix_fmt, codec.thread_type = "yuv420p", "FRAME"
            converter = VideoReformatter()

            def encode(index: int, image: QImage) -> None:
                """Convert one image to the video's colours, and write it as frame number `index`."""
                channels = pixels_of(image).view(np.uint8).reshape(size[1], size[0], 4)
                frame = av.VideoFrame.from_numpy_buffer(channels, format="bgra")
                frame = converter.reformat(frame, format="yuv420p", dst_colorspace=Colorspace.ITU709)
                frame.pts = index
                container.mux(stream.encode(frame))

            _encode_on_thread(encode, images)
            container.mux(stream.encode())
    except av.FFmpegError as error:
        raise OSError(error.errno, f"the video encoder failed: {error.strerror}") from error


def _encode_on_thread(encode: Callable[[int, QImage], None], images: Iterable[QImage]) -> None:
    """Encode the images on another thread, while this one paints the next frames."""
    waiting: deque[Future[None]] = deque()
    with ThreadPoolExecutor(1, "drviz-video") as encoder:
        for index, image in enumerate(images):
            waiting.append(encoder.submit(encode, index, image))
            if len(waiting) > _AHEAD:
                waiting.popleft().result()
        for job in waiting:
            job.result()
