/* Options by name. One table drives setting, listing and checkpointing. */
#ifndef URLUA_SIM_OPTIONS_H
#define URLUA_SIM_OPTIONS_H

#include "state/config.h"
#include "urlua.h"

bool urlua_config_parse(urlua_config *config, const urlua_option *options, size_t count,
                        urlua_error *error);
bool urlua_config_option(const urlua_config *config, size_t index, urlua_option *option);
/* The name of the first option that differs, or NULL. */
const char *urlua_config_difference(const urlua_config *a, const urlua_config *b);

#endif
