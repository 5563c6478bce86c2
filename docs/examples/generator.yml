# What prometheus-snmp-generator makes snmp_exporter.yml from.
modules:
  pcep:
    walk: [pcePcepObjects]
  mpls_te:
    walk: [mplsTeScalars, mplsTunnelTable, mplsTunnelResourceTable]
