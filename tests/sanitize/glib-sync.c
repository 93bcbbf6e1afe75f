/* Preloaded: tells ThreadSanitizer how GLib's futexes order threads.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <dlfcn.h>
#include <glib.h>

/* A release of an address happens before every later acquire of it. */
void __tsan_acquire (void *address);
void __tsan_release (void *address);

/* GLib's own definition of @function. */
#define REAL(function) \
  ({ \
    static gpointer found; \
    gpointer real = __atomic_load_n (&found, __ATOMIC_RELAXED); \
    if (!real) { \
      real = dlsym (RTLD_NEXT, #function); \
      __atomic_store_n (&found, real, __ATOMIC_RELAXED); \
    } \
    (__typeof__ (&(function))) real; \
  })

#define DEFINE_LOCK(Type, lock, trylock, unlock) \
  void lock (Type *self) /* NOLINT(bugprone-macro-parentheses) */ \
  { \
    REAL (lock) (self); \
    __tsan_acquire (self); \
  } \
  gboolean trylock (Type *self) /* NOLINT(bugprone-macro-parentheses) */ \
  { \
    return acquire_if (REAL (trylock) (self), self); \
  } \
  void unlock (Type *self) /* NOLINT(bugprone-macro-parentheses) */ \
  { \
    __tsan_release (self); \
    REAL (unlock) (self); \
  }

static gboolean
acquire_if (gboolean taken, gpointer address)
{
  if (taken)
    __tsan_acquire (address);
  return taken;
}

/* clang-format off */
DEFINE_LOCK (GMutex, g_mutex_lock, g_mutex_trylock, g_mutex_unlock)
DEFINE_LOCK (GRecMutex, g_rec_mutex_lock, g_rec_mutex_trylock,
    g_rec_mutex_unlock)
DEFINE_LOCK (GRWLock, g_rw_lock_writer_lock, g_rw_lock_writer_trylock,
    g_rw_lock_writer_unlock)
DEFINE_LOCK (GRWLock, g_rw_lock_reader_lock, g_rw_lock_reader_trylock,
    g_rw_lock_reader_unlock)
/* clang-format on */

void
g_bit_lock (volatile gint *address, gint bit)
{
  REAL (g_bit_lock) (address, bit);
  __tsan_acquire ((gpointer) address);
}

gboolean
g_bit_trylock (volatile gint *address, gint bit)
{
  return acquire_if (REAL (g_bit_trylock) (address, bit), (gpointer) address);
}

void
g_bit_unlock (volatile gint *address, gint bit)
{
  __tsan_release ((gpointer) address);
  REAL (g_bit_unlock) (address, bit);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  __tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  __tsan_release (mutex);
  gboolean signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

/* The fast paths of g_once are inline: an acquiring load of the location or
 * the status, which ThreadSanitizer sees by itself. */
#undef g_once_init_enter
#undef g_once_init_leave

gboolean
g_once_init_enter (volatile void *location)
{
  gboolean first = REAL (g_once_init_enter) (location);

  __tsan_acquire ((gpointer) location);
  return first;
}

void
g_once_init_leave (volatile void *location, gsize result)
{
  __tsan_release ((gpointer) location);
  REAL (g_once_init_leave) (location, result);
}

typedef struct {
  GOnce *once;
  GThreadFunc func;
  gpointer arg;
} OnceCall;

static gpointer
call_once (gpointer data)
{
  const OnceCall *call = data;
  gpointer result = call->func (call->arg);

  __tsan_release ((gpointer) &call->once->status);
  return result;
}

gpointer
g_once_impl (GOnce *once, GThreadFunc func, gpointer arg)
{
  OnceCall call = { once, func, arg };
  gpointer result = REAL (g_once_impl) (once, call_once, &call);

  __tsan_acquire ((gpointer) &once->status);
  return result;
}

/* Queues and thread pools lock inside GLib, where calls cannot be caught. What
 * they order is the item that they pass on. */
static gpointer
receive (gpointer item)
{
  acquire_if (item != NULL, item);
  return item;
}

void
g_async_queue_push (GAsyncQueue *queue, gpointer data)
{
  __tsan_release (data);
  REAL (g_async_queue_push) (queue, data);
}

gpointer
g_async_queue_pop (GAsyncQueue *queue)
{
  return receive (REAL (g_async_queue_pop) (queue));
}

gpointer
g_async_queue_try_pop (GAsyncQueue *queue)
{
  return receive (REAL (g_async_queue_try_pop) (queue));
}

gpointer
g_async_queue_timeout_pop (GAsyncQueue *queue, guint64 timeout)
{
  return receive (REAL (g_async_queue_timeout_pop) (queue, timeout));
}

/* It is as small as it is hard to know when a pool is done with it, so it is
 * never freed. */
typedef struct {
  GFunc func;
  gpointer user_data;
} PoolWork;

static void
do_pool_work (gpointer item, gpointer data)
{
  const PoolWork *work = data;

  receive (item);
  work->func (item, work->user_data);
  __tsan_release (data);
}

GThreadPool *
g_thread_pool_new (GFunc func, gpointer user_data, gint max_threads,
    gboolean exclusive, GError **error)
{
  PoolWork *work = g_memdup2 (&(PoolWork){ func, user_data }, sizeof *work);

  return REAL (g_thread_pool_new) (
      do_pool_work, work, max_threads, exclusive, error);
}

gboolean
g_thread_pool_push (GThreadPool *pool, gpointer data, GError **error)
{
  __tsan_release (data);
  return REAL (g_thread_pool_push) (pool, data, error);
}

void
g_thread_pool_free (GThreadPool *pool, gboolean immediate, gboolean wait_)
{
  gpointer work = pool->user_data;

  REAL (g_thread_pool_free) (pool, immediate, wait_);
  acquire_if (wait_, work);
}

/* Whoever drops the last reference has seen all that the other holders did. */
static _Thread_local GDestroyNotify clear_box;

static void
receive_box (gpointer box)
{
  __tsan_acquire (box);
  if (clear_box)
    clear_box (box);
}

void
g_atomic_rc_box_release_full (gpointer mem_block, GDestroyNotify clear_func)
{
  clear_box = clear_func;
  __tsan_release (mem_block);
  REAL (g_atomic_rc_box_release_full) (mem_block, receive_box);
}

/* An array does not tell which reference is its last. The lock makes the order
 * of these calls the order in which GLib counts. */
void
g_array_unref (GArray *array)
{
  static GRecMutex counting;

  REAL (g_rec_mutex_lock) (&counting);
  __tsan_release (array);
  __tsan_acquire (array);
  REAL (g_array_unref) (array);
  REAL (g_rec_mutex_unlock) (&counting);
}
