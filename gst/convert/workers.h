/* Shares the rows of a frame among threads.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/pass.h"

G_BEGIN_DECLS

typedef struct _SelWorkers SelWorkers;

SelWorkers *sel_workers_new (void);
void sel_workers_free (SelWorkers *workers);

/* Does all of @pass, on at most @n_threads threads, the caller's among them.
 * 0 stands for as many as help. */
void sel_workers_run (
    SelWorkers *workers, const SelPass *pass, guint n_threads);

G_END_DECLS
