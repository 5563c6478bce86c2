#include "observe/capture.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#include "base/file.h"
#include "observe/segment.h"

#define EVERY_INTERFACE "any"
#define KERNEL_BUFFER_SIZE (16 << 20)

/* Keeps sums of times far from overflow, whatever a file says. */
#define LATEST_SECOND ((int64_t)1 << 36)

struct capture {
    pcap_t *handle;
    const char *name;
    unsigned lost;
};

bool capture_is_interface(const char *name)
{
    return strcmp(name, EVERY_INTERFACE) == 0 || if_nametoindex(name) != 0;
}

static struct capture *adopt(pcap_t *handle, const char *name, struct error *error)
{
    int type = pcap_datalink(handle);

    if (segment_knows_link(type))
        return xmemdup(&(struct capture){handle, name, 0}, sizeof(struct capture));
    error_format(error, "%s: its link type, %s, is not Ethernet, loopback, Linux cooked or raw IP",
                 name, pcap_datalink_val_to_description_or_dlt(type));
    pcap_close(handle);
    return NULL;
}

struct capture *capture_open_file(const char *path, struct error *error)
{
    const char *name = file_display_name(path);
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    char cause[PCAP_ERRBUF_SIZE];

    if (!file) {
        error_format(error, "%s: %s", name, strerror(errno));
        return NULL;
    }

    pcap_t *handle = pcap_fopen_offline(file, cause);
    if (handle)
        return adopt(handle, name, error);
    error_format(error, "%s: not a pcap or pcapng file, or a compressed one: %s", name, cause);
    if (file != stdin)
        fclose(file);
    return NULL;
}

static bool is_of_this_host(const struct ifaddrs *list, const struct ip_address *address)
{
    for (; list; list = list->ifa_next) {
        int family = list->ifa_addr ? list->ifa_addr->sa_family : AF_UNSPEC;
        if (family != AF_INET && family != AF_INET6)
            continue;

        struct ip_address own = ip_address_from_socket(list->ifa_addr);
        if (ip_address_compare(&own, address) == 0)
            return true;
    }
    return false;
}

/* As on a mirror port. Otherwise the interface is left as it is. */
static bool needs_promiscuous_mode(const char *name, const struct capture_scope *scope)
{
    struct ifaddrs *list = NULL;
    bool all_ours = getifaddrs(&list) == 0;

    for (size_t i = 0; i < scope->speaker_count; i++)
        all_ours = all_ours && is_of_this_host(list, &scope->speakers[i]);
    freeifaddrs(list);
    return !all_ours && strcmp(name, EVERY_INTERFACE) != 0;
}

/* "tcp port" does not look behind IPv6's extension headers, and "vlan" shifts all that follows. */
static bool set_filter(pcap_t *handle, const struct capture_scope *scope)
{
    struct buffer plain = {0};
    struct buffer filter = {0};
    struct bpf_program program;

    buffer_printf(&plain, "tcp port %u", scope->port);
    for (size_t i = 0; i < scope->speaker_count; i++)
        if (scope->speakers[i].family == IP_V6)
            buffer_printf(&plain, " or (ip6 host %s and not tcp and not udp and not icmp6)",
                          ip_address_text(&scope->speakers[i]).text);
    buffer_puts(&filter, plain.data);
    if (pcap_datalink(handle) == DLT_EN10MB)
        buffer_printf(&filter, " or (vlan and (%s or (vlan and (%s))))", plain.data, plain.data);

    bool ok = pcap_compile(handle, &program, filter.data, false, PCAP_NETMASK_UNKNOWN) == 0;
    if (ok) {
        ok = pcap_setfilter(handle, &program) == 0;
        pcap_freecode(&program);
    }
    buffer_free(&plain);
    buffer_free(&filter);
    return ok;
}

/* Immediate mode would give each frame room for the largest, and so lose most of a burst. */
struct capture *capture_open_interface(const char *name, const struct capture_scope *scope,
                                       struct error *error)
{
    char cause[PCAP_ERRBUF_SIZE] = "";
    pcap_t *handle = pcap_create(name, cause);

    if (!handle) {
        error_format(error, "cannot capture on %s: %s", name, cause);
        return NULL;
    }
    pcap_set_promisc(handle, needs_promiscuous_mode(name, scope));
    pcap_set_timeout(handle, (int)(CAPTURE_DELAY / USEC_PER_MSEC));
    pcap_set_buffer_size(handle, KERNEL_BUFFER_SIZE);

    int status = pcap_activate(handle);
    if (status >= 0 && set_filter(handle, scope) && pcap_setnonblock(handle, true, cause) == 0)
        return adopt(handle, name, error);
    error_format(error, "cannot capture on %s: %s", name,
                 status == PCAP_ERROR_PERM_DENIED ? "that needs root, or CAP_NET_RAW"
                 : *pcap_geterr(handle)           ? pcap_geterr(handle)
                                                  : pcap_statustostr(status));
    pcap_close(handle);
    return NULL;
}

void capture_close(struct capture *capture)
{
    if (capture)
        pcap_close(capture->handle);
    free(capture);
}

enum capture_result capture_next(struct capture *capture, struct frame *frame, struct error *error)
{
    struct pcap_pkthdr *header;
    const u_char *bytes;
    int status = pcap_next_ex(capture->handle, &header, &bytes);

    if (status == 0 || status == PCAP_ERROR_BREAK)
        return CAPTURE_NONE;
    if (status < 0) {
        error_format(error, "%s: %s", capture->name, pcap_geterr(capture->handle));
        return CAPTURE_FAILED;
    }

    int64_t seconds = LESSER(GREATER(header->ts.tv_sec, 0), LATEST_SECOND);
    *frame = (struct frame){pcap_datalink(capture->handle), cursor_over(bytes, header->caplen),
                            header->len,
                            seconds * USEC_PER_SEC + (uint32_t)header->ts.tv_usec % USEC_PER_SEC};
    return CAPTURE_FRAME;
}

bool capture_has_lost_more(struct capture *capture)
{
    struct pcap_stat counts;

    if (pcap_stats(capture->handle, &counts) != 0 || counts.ps_drop == capture->lost)
        return false;
    capture->lost = counts.ps_drop;
    return true;
}

int capture_descriptor(const struct capture *capture)
{
    return pcap_get_selectable_fd(capture->handle);
}

bool capture_needs_polling(const struct capture *capture)
{
    return pcap_get_required_select_timeout(capture->handle) != NULL;
}
