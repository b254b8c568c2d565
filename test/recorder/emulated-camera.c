// A webcam for ffmpeg's real v4l2 input, loaded with LD_PRELOAD. CAMERA_FOLDER stands in for /dev:
//   video0, video1      a node that gives only metadata, and the camera. Removing video1 unplugs it.
//   picture.jpg         a 1280x720 frame. With it the camera offers MJPEG, at 30 fps.
//   busy, denied        make it refuse.
// Uncompressed, it does 1280x720 at 10 fps and 640x480 at 30, in a grey that is white for a tenth of each second.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define BUFFER_COUNT 8
#define BUFFER_BYTES (1280 * 720 * 2)
#define NS_PER_SECOND 1000000000LL
#define REAL(name) ((int (*)())dlsym(RTLD_NEXT, name))

static int device = -1, isCamera, frameRate = 30, nextBuffer;
static struct v4l2_pix_format format;
static unsigned char *memory;
static long long nextFrameNs;

static const char *inFolder(const char *name) {
  static char path[4096];
  snprintf(path, sizeof path, "%s/%s", getenv("CAMERA_FOLDER"), name);
  return path;
}

static int has(const char *name) { return access(inFolder(name), F_OK) == 0; }

static int fail(int code) {
  errno = code;
  return -1;
}

static long long nowNs(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

DIR *opendir(const char *path) {
  return ((DIR * (*)(const char *)) dlsym(RTLD_NEXT, "opendir"))(strcmp(path, "/dev") ? path : inFolder(""));
}

int open64(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  if (strncmp(path, "/dev/video", 10)) return REAL("open64")(path, flags, mode);
  if (!has(path + 5)) return fail(ENOENT);
  if (has("denied")) return fail(EACCES);
  isCamera = !strcmp(path, "/dev/video1");
  device = memfd_create("camera", 0);
  if (ftruncate(device, BUFFER_COUNT * BUFFER_BYTES)) return -1;
  memory = mmap(NULL, BUFFER_COUNT * BUFFER_BYTES, PROT_WRITE, MAP_SHARED, device, 0);
  return device;
}

static int takeFrame(struct v4l2_buffer *buffer) {
  if (!has("video1")) return fail(ENODEV);
  long long periodNs = NS_PER_SECOND / frameRate;
  // A reader that is late loses the frames that found no free buffer.
  while (nextFrameNs < nowNs() - BUFFER_COUNT * periodNs) nextFrameNs += periodNs;
  struct timespec due = {nextFrameNs / NS_PER_SECOND, nextFrameNs % NS_PER_SECOND};
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  nextFrameNs += periodNs;
  buffer->index = nextBuffer++ % BUFFER_COUNT;
  buffer->timestamp = (struct timeval){due.tv_sec, due.tv_nsec / 1000};
  unsigned char *data = memory + buffer->index * BUFFER_BYTES;
  if (format.pixelformat == V4L2_PIX_FMT_MJPEG) {
    FILE *picture = fopen(inFolder("picture.jpg"), "rb");
    buffer->bytesused = fread(data, 1, BUFFER_BYTES, picture);
    return fclose(picture);
  }
  buffer->bytesused = format.width * format.height * 2;
  memset(data, 128, buffer->bytesused);
  if (due.tv_nsec < NS_PER_SECOND / 10)
    for (unsigned at = 0; at < buffer->bytesused; at += 2) data[at] = 235;
  return 0;
}

int ioctl(int fd, unsigned long request, void *argument) {
  if (fd != device) return REAL("ioctl")(fd, request, argument);
  switch ((unsigned)request) {
  case VIDIOC_QUERYCAP:
    *(struct v4l2_capability *)argument =
        (struct v4l2_capability){.card = "Emulated Webcam", .capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING};
    return 0;
  case VIDIOC_G_INPUT:
    return *(int *)argument = 0;
  case VIDIOC_ENUM_FMT: {
    struct v4l2_fmtdesc *entry = argument;
    if (!isCamera || entry->index > (unsigned)has("picture.jpg")) return fail(EINVAL);
    entry->pixelformat = entry->index ? V4L2_PIX_FMT_MJPEG : V4L2_PIX_FMT_YUYV;
    entry->flags = entry->index ? V4L2_FMT_FLAG_COMPRESSED : 0;
    strcpy((char *)entry->description, entry->index ? "Motion-JPEG" : "YUYV 4:2:2");
    return 0;
  }
  case VIDIOC_ENUM_FRAMESIZES: {
    struct v4l2_frmsizeenum *entry = argument;
    if (entry->index > (entry->pixel_format == V4L2_PIX_FMT_YUYV)) return fail(EINVAL);
    entry->type = V4L2_FRMSIZE_TYPE_DISCRETE;
    entry->discrete = entry->index ? (struct v4l2_frmsize_discrete){640, 480} : (struct v4l2_frmsize_discrete){1280, 720};
    return 0;
  }
  case VIDIOC_S_FMT:
    format = ((struct v4l2_format *)argument)->fmt.pix;
    if (format.width != 1280 && format.width != 640) return fail(EINVAL);
    return has("busy") ? fail(EBUSY) : 0;
  case VIDIOC_G_PARM:
  case VIDIOC_S_PARM: {
    struct v4l2_captureparm *capture = &((struct v4l2_streamparm *)argument)->parm.capture;
    frameRate = format.pixelformat == V4L2_PIX_FMT_YUYV && format.width == 1280 ? 10 : 30;
    capture->capability = V4L2_CAP_TIMEPERFRAME;
    capture->timeperframe = (struct v4l2_fract){1, frameRate};
    return 0;
  }
  case VIDIOC_REQBUFS:
    ((struct v4l2_requestbuffers *)argument)->count = BUFFER_COUNT;
    return 0;
  case VIDIOC_QUERYBUF: {
    struct v4l2_buffer *buffer = argument;
    buffer->length = BUFFER_BYTES;
    buffer->m.offset = buffer->index * BUFFER_BYTES;
    return 0;
  }
  case VIDIOC_STREAMON:
    // Frames fall on the clock's seconds, and so do the flashes.
    nextFrameNs = nowNs() / (NS_PER_SECOND / 10) * (NS_PER_SECOND / 10) + NS_PER_SECOND / 10 + 100000;
    return 0;
  case VIDIOC_DQBUF:
    return takeFrame(argument);
  case VIDIOC_ENUMINPUT:
  case VIDIOC_S_INPUT:
  case VIDIOC_QBUF:
  case VIDIOC_STREAMOFF:
    return 0;
  default:
    return fail(ENOTTY);
  }
}
