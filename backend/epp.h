/* libepp: an EPP registry over Redis. Its public interface has two parts, and this is both. */

#ifndef EPP_H
#define EPP_H

#include "operate.h"
#include "serve.h"

#endif
