/* The calls that differ between libnetconf2 2 with libyang 2, and libnetconf2 3 with libyang 3. */
#ifndef PCEPCTL_NETCONF_VERSIONS_H
#define PCEPCTL_NETCONF_VERSIONS_H

#include <libyang/libyang.h>
#include <libyang/version.h>

/* Not nc_server.h, which needs libssh's headers. */
#include <libnetconf2/log.h>
#include <libnetconf2/messages_server.h>
#include <libnetconf2/session_server.h>

/* libnetconf2 2.0 has no version macro, but each major version needs that of libyang. */
#if LY_VERSION_MAJOR >= 3
#define SERVER_INIT(context) nc_server_init()
#define SERVER_ACCEPT(context, in, out, session) nc_accept_inout(in, out, "", context, session)
#define FIND_FROM_ROOT(tree, xpath, set)                                                           \
    lyd_find_xpath3(NULL, tree, xpath, LY_VALUE_JSON, NULL, NULL, set)
#else
#define SERVER_INIT(context) nc_server_init(context)
#define SERVER_ACCEPT(context, in, out, session) nc_accept_inout(in, out, "", session)
#define FIND_FROM_ROOT(tree, xpath, set) lyd_find_xpath3(NULL, tree, xpath, NULL, set)
#endif

#endif
