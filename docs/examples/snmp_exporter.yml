# Modules for snmp_exporter 0.21. `make docs` writes it, from the MIBs.
mpls_te:
  walk: [1.3.6.1.2.1.10.166.3.1, 1.3.6.1.2.1.10.166.3.2.2, 1.3.6.1.2.1.10.166.3.2.6]
  metrics:
  - {name: mplsTunnelConfigured, oid: 1.3.6.1.2.1.10.166.3.1.1, type: gauge, help: How many rows of the tunnel table have the row status active. - 1.3.6.1.2.1.10.166.3.1.1}
  - {name: mplsTunnelActive, oid: 1.3.6.1.2.1.10.166.3.1.2, type: gauge, help: How many rows of the tunnel table are up. - 1.3.6.1.2.1.10.166.3.1.2}
  - name: mplsTunnelTEDistProto
    oid: 1.3.6.1.2.1.10.166.3.1.3
    type: Bits
    help: The protocols that spread traffic-engineering data here. - 1.3.6.1.2.1.10.166.3.1.3
    enum_values: {0: other, 1: ospf, 2: isis}
  - {name: mplsTunnelMaxHops, oid: 1.3.6.1.2.1.10.166.3.1.4, type: gauge, help: The most hops that a path may be given. - 1.3.6.1.2.1.10.166.3.1.4}
  - {name: mplsTunnelNotificationMaxRate, oid: 1.3.6.1.2.1.10.166.3.1.5, type: gauge, help: The most notifications in a second; 0 for no limit. - 1.3.6.1.2.1.10.166.3.1.5}
  - name: mplsTunnelIndex
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.1
    type: gauge
    help: The tunnel's id at its ingress. - 1.3.6.1.2.1.10.166.3.2.2.1.1
    indexes: &id001
    - {labelname: mplsTunnelIndex, type: gauge}
    - {labelname: mplsTunnelInstance, type: gauge}
    - {labelname: mplsTunnelIngressLSRId, type: gauge}
    - {labelname: mplsTunnelEgressLSRId, type: gauge}
  - name: mplsTunnelInstance
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.2
    type: gauge
    help: Tells a tunnel's LSPs apart; 0 is the tunnel as configured. - 1.3.6.1.2.1.10.166.3.2.2.1.2
    indexes: *id001
  - name: mplsTunnelIngressLSRId
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.3
    type: gauge
    help: The router at which it begins. - 1.3.6.1.2.1.10.166.3.2.2.1.3
    indexes: *id001
  - name: mplsTunnelEgressLSRId
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.4
    type: gauge
    help: The router at which it ends. - 1.3.6.1.2.1.10.166.3.2.2.1.4
    indexes: *id001
  - name: mplsTunnelName
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.5
    type: DisplayString
    help: Its name. - 1.3.6.1.2.1.10.166.3.2.2.1.5
    indexes: *id001
  - name: mplsTunnelDescr
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.6
    type: DisplayString
    help: Free text about it. - 1.3.6.1.2.1.10.166.3.2.2.1.6
    indexes: *id001
  - name: mplsTunnelIsIf
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.7
    type: gauge
    help: Whether it is also an interface. - 1.3.6.1.2.1.10.166.3.2.2.1.7
    indexes: *id001
    enum_values: {1: 'true', 2: 'false'}
  - name: mplsTunnelIfIndex
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.8
    type: gauge
    help: That interface, or 0. - 1.3.6.1.2.1.10.166.3.2.2.1.8
    indexes: *id001
  - name: mplsTunnelOwner
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.9
    type: gauge
    help: Who made the row. - 1.3.6.1.2.1.10.166.3.2.2.1.9
    indexes: *id001
    enum_values: {1: unknown, 2: other, 3: snmp, 4: ldp, 5: crldp, 6: rsvpTe, 7: policyAgent}
  - name: mplsTunnelRole
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.10
    type: gauge
    help: This router's place on it. - 1.3.6.1.2.1.10.166.3.2.2.1.10
    indexes: *id001
    enum_values: {1: head, 2: transit, 3: tail, 4: headTail}
  - name: mplsTunnelXCPointer
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.11
    type: OctetString
    help: Its cross-connect in MPLS-LSR-STD-MIB, or zeroDotZero. - 1.3.6.1.2.1.10.166.3.2.2.1.11
    indexes: *id001
  - name: mplsTunnelSignallingProto
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.12
    type: gauge
    help: What sets it up. - 1.3.6.1.2.1.10.166.3.2.2.1.12
    indexes: *id001
    enum_values: {1: none, 2: rsvp, 3: crldp, 4: other}
  - name: mplsTunnelSetupPrio
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.13
    type: gauge
    help: Its strength in taking bandwidth; 0 is the strongest. - 1.3.6.1.2.1.10.166.3.2.2.1.13
    indexes: *id001
  - name: mplsTunnelHoldingPrio
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.14
    type: gauge
    help: Its strength in keeping bandwidth; 0 is the strongest. - 1.3.6.1.2.1.10.166.3.2.2.1.14
    indexes: *id001
  - name: mplsTunnelSessionAttributes
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.15
    type: Bits
    help: Its options. - 1.3.6.1.2.1.10.166.3.2.2.1.15
    indexes: *id001
    enum_values: {0: fastReroute, 1: mergingPermitted, 2: isPersistent, 3: isPinned, 4: recordRoute}
  - name: mplsTunnelLocalProtectInUse
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.16
    type: gauge
    help: Whether a local repair carries its traffic now. - 1.3.6.1.2.1.10.166.3.2.2.1.16
    indexes: *id001
    enum_values: {1: 'true', 2: 'false'}
  - name: mplsTunnelResourcePointer
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.17
    type: OctetString
    help: The row with its traffic parameters, or zeroDotZero. - 1.3.6.1.2.1.10.166.3.2.2.1.17
    indexes: *id001
  - name: mplsTunnelPrimaryInstance
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.18
    type: gauge
    help: The instance that is the tunnel's primary LSP. - 1.3.6.1.2.1.10.166.3.2.2.1.18
    indexes: *id001
  - name: mplsTunnelInstancePriority
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.19
    type: gauge
    help: Its rank among the tunnel's LSPs; 0 is the lowest. - 1.3.6.1.2.1.10.166.3.2.2.1.19
    indexes: *id001
  - name: mplsTunnelHopTableIndex
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.20
    type: gauge
    help: Its list in the table of configured hops, or 0. - 1.3.6.1.2.1.10.166.3.2.2.1.20
    indexes: *id001
  - name: mplsTunnelPathInUse
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.21
    type: gauge
    help: The path option in that list that it follows, or 0. - 1.3.6.1.2.1.10.166.3.2.2.1.21
    indexes: *id001
  - name: mplsTunnelARHopTableIndex
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.22
    type: gauge
    help: Its list in the table of recorded hops, or 0. - 1.3.6.1.2.1.10.166.3.2.2.1.22
    indexes: *id001
  - name: mplsTunnelCHopTableIndex
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.23
    type: gauge
    help: Its list in the table of computed hops, or 0. - 1.3.6.1.2.1.10.166.3.2.2.1.23
    indexes: *id001
  - name: mplsTunnelIncludeAnyAffinity
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.24
    type: gauge
    help: Each link must have one of these colours. - 1.3.6.1.2.1.10.166.3.2.2.1.24
    indexes: *id001
  - name: mplsTunnelIncludeAllAffinity
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.25
    type: gauge
    help: Each link must have all of these colours. - 1.3.6.1.2.1.10.166.3.2.2.1.25
    indexes: *id001
  - name: mplsTunnelExcludeAnyAffinity
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.26
    type: gauge
    help: No link may have one of these colours. - 1.3.6.1.2.1.10.166.3.2.2.1.26
    indexes: *id001
  - name: mplsTunnelTotalUpTime
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.27
    type: gauge
    help: How long the tunnel has been up, over all of its LSPs. - 1.3.6.1.2.1.10.166.3.2.2.1.27
    indexes: *id001
  - name: mplsTunnelInstanceUpTime
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.28
    type: gauge
    help: How long this instance has been up. - 1.3.6.1.2.1.10.166.3.2.2.1.28
    indexes: *id001
  - name: mplsTunnelPrimaryUpTime
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.29
    type: gauge
    help: How long the primary instance has been up. - 1.3.6.1.2.1.10.166.3.2.2.1.29
    indexes: *id001
  - name: mplsTunnelPathChanges
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.30
    type: counter
    help: How often its route has changed. - 1.3.6.1.2.1.10.166.3.2.2.1.30
    indexes: *id001
  - name: mplsTunnelLastPathChange
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.31
    type: gauge
    help: The time since its route last changed. - 1.3.6.1.2.1.10.166.3.2.2.1.31
    indexes: *id001
  - name: mplsTunnelCreationTime
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.32
    type: gauge
    help: When it first existed. - 1.3.6.1.2.1.10.166.3.2.2.1.32
    indexes: *id001
  - name: mplsTunnelStateTransitions
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.33
    type: counter
    help: How often its operational status has changed. - 1.3.6.1.2.1.10.166.3.2.2.1.33
    indexes: *id001
  - name: mplsTunnelAdminStatus
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.34
    type: gauge
    help: The state that the operator asks for. - 1.3.6.1.2.1.10.166.3.2.2.1.34
    indexes: *id001
    enum_values: {1: up, 2: down, 3: testing}
  - name: mplsTunnelOperStatus
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.35
    type: gauge
    help: The state that it is really in. - 1.3.6.1.2.1.10.166.3.2.2.1.35
    indexes: *id001
    enum_values: {1: up, 2: down, 3: testing, 4: unknown, 5: dormant, 6: notPresent, 7: lowerLayerDown}
  - name: mplsTunnelRowStatus
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.36
    type: gauge
    help: The row's life cycle. - 1.3.6.1.2.1.10.166.3.2.2.1.36
    indexes: *id001
    enum_values: {1: active, 2: notInService, 3: notReady, 4: createAndGo, 5: createAndWait, 6: destroy}
  - name: mplsTunnelStorageType
    oid: 1.3.6.1.2.1.10.166.3.2.2.1.37
    type: gauge
    help: How the row is stored. - 1.3.6.1.2.1.10.166.3.2.2.1.37
    indexes: *id001
    enum_values: {1: other, 2: volatile, 3: nonVolatile, 4: permanent, 5: readOnly}
  - name: mplsTunnelResourceIndex
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.1
    type: gauge
    help: Numbers the set. - 1.3.6.1.2.1.10.166.3.2.6.1.1
    indexes: &id002
    - {labelname: mplsTunnelResourceIndex, type: gauge}
  - name: mplsTunnelResourceMaxRate
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.2
    type: gauge
    help: The peak rate. - 1.3.6.1.2.1.10.166.3.2.6.1.2
    indexes: *id002
  - name: mplsTunnelResourceMeanRate
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.3
    type: gauge
    help: The average rate. - 1.3.6.1.2.1.10.166.3.2.6.1.3
    indexes: *id002
  - name: mplsTunnelResourceMaxBurstSize
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.4
    type: gauge
    help: The largest burst. - 1.3.6.1.2.1.10.166.3.2.6.1.4
    indexes: *id002
  - name: mplsTunnelResourceMeanBurstSize
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.5
    type: gauge
    help: The average burst. - 1.3.6.1.2.1.10.166.3.2.6.1.5
    indexes: *id002
  - name: mplsTunnelResourceExBurstSize
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.6
    type: gauge
    help: The excess burst. - 1.3.6.1.2.1.10.166.3.2.6.1.6
    indexes: *id002
  - name: mplsTunnelResourceFrequency
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.7
    type: gauge
    help: How finely the rate is to be available. - 1.3.6.1.2.1.10.166.3.2.6.1.7
    indexes: *id002
    enum_values: {1: unspecified, 2: frequent, 3: veryFrequent}
  - name: mplsTunnelResourceWeight
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.8
    type: gauge
    help: The share of spare bandwidth. - 1.3.6.1.2.1.10.166.3.2.6.1.8
    indexes: *id002
  - name: mplsTunnelResourceRowStatus
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.9
    type: gauge
    help: The row's life cycle. - 1.3.6.1.2.1.10.166.3.2.6.1.9
    indexes: *id002
    enum_values: {1: active, 2: notInService, 3: notReady, 4: createAndGo, 5: createAndWait, 6: destroy}
  - name: mplsTunnelResourceStorageType
    oid: 1.3.6.1.2.1.10.166.3.2.6.1.10
    type: gauge
    help: How the row is stored. - 1.3.6.1.2.1.10.166.3.2.6.1.10
    indexes: *id002
    enum_values: {1: other, 2: volatile, 3: nonVolatile, 4: permanent, 5: readOnly}
pcep:
  walk: [1.3.6.1.2.1.227.1]
  metrics:
  - name: pcePcepEntityIndex
    oid: 1.3.6.1.2.1.227.1.1.1.1
    type: gauge
    help: Number that identifies the speaker on this system. - 1.3.6.1.2.1.227.1.1.1.1
    indexes: &id003
    - {labelname: pcePcepEntityIndex, type: gauge}
  - name: pcePcepEntityAdminStatus
    oid: 1.3.6.1.2.1.227.1.1.1.2
    type: gauge
    help: The state that the operator asks for. - 1.3.6.1.2.1.227.1.1.1.2
    indexes: *id003
    enum_values: {1: adminStatusUp, 2: adminStatusDown}
  - name: pcePcepEntityOperStatus
    oid: 1.3.6.1.2.1.227.1.1.1.3
    type: gauge
    help: The state that the speaker is really in - 1.3.6.1.2.1.227.1.1.1.3
    indexes: *id003
    enum_values: {1: operStatusUp, 2: operStatusDown, 3: operStatusGoingUp, 4: operStatusGoingDown, 5: operStatusFailed, 6: operStatusFailedPerm}
  - name: pcePcepEntityAddrType
    oid: 1.3.6.1.2.1.227.1.1.1.4
    type: gauge
    help: 'Family of pcePcepEntityAddr: unknown, ipv4 or ipv6. - 1.3.6.1.2.1.227.1.1.1.4'
    indexes: *id003
    enum_values: {0: unknown, 1: ipv4, 2: ipv6, 3: ipv4z, 4: ipv6z, 16: dns}
  - name: pcePcepEntityAddr
    oid: 1.3.6.1.2.1.227.1.1.1.5
    type: InetAddress
    help: Address that the speaker listens on and dials from. - 1.3.6.1.2.1.227.1.1.1.5
    indexes: *id003
  - name: pcePcepEntityConnectTimer
    oid: 1.3.6.1.2.1.227.1.1.1.6
    type: gauge
    help: How long one TCP connection attempt may take. - 1.3.6.1.2.1.227.1.1.1.6
    indexes: *id003
  - name: pcePcepEntityConnectMaxRetry
    oid: 1.3.6.1.2.1.227.1.1.1.7
    type: gauge
    help: TCP connection attempts after which a session falls back to idle, loses its row and waits out the back-off. - 1.3.6.1.2.1.227.1.1.1.7
    indexes: *id003
  - name: pcePcepEntityInitBackoffTimer
    oid: 1.3.6.1.2.1.227.1.1.1.8
    type: gauge
    help: Pause after the first failed set-up; it grows with each further failure. - 1.3.6.1.2.1.227.1.1.1.8
    indexes: *id003
  - name: pcePcepEntityMaxBackoffTimer
    oid: 1.3.6.1.2.1.227.1.1.1.9
    type: gauge
    help: Ceiling on the pause between failed set-ups. - 1.3.6.1.2.1.227.1.1.1.9
    indexes: *id003
  - name: pcePcepEntityOpenWaitTimer
    oid: 1.3.6.1.2.1.227.1.1.1.10
    type: gauge
    help: How long a new connection may go without the peer's Open. - 1.3.6.1.2.1.227.1.1.1.10
    indexes: *id003
  - name: pcePcepEntityKeepWaitTimer
    oid: 1.3.6.1.2.1.227.1.1.1.11
    type: gauge
    help: How long the peer, having sent its Open, has to accept or refuse the local one. - 1.3.6.1.2.1.227.1.1.1.11
    indexes: *id003
  - name: pcePcepEntityKeepAliveTimer
    oid: 1.3.6.1.2.1.227.1.1.1.12
    type: gauge
    help: Keepalive interval offered in the local Open; 0 offers to send none - 1.3.6.1.2.1.227.1.1.1.12
    indexes: *id003
  - name: pcePcepEntityDeadTimer
    oid: 1.3.6.1.2.1.227.1.1.1.13
    type: gauge
    help: 'DeadTimer offered in the local Open: the silence after which the peer should give up - 1.3.6.1.2.1.227.1.1.1.13'
    indexes: *id003
  - name: pcePcepEntityAllowNegotiation
    oid: 1.3.6.1.2.1.227.1.1.1.14
    type: gauge
    help: True if session timers may be negotiated. - 1.3.6.1.2.1.227.1.1.1.14
    indexes: *id003
    enum_values: {1: 'true', 2: 'false'}
  - name: pcePcepEntityMaxKeepAliveTimer
    oid: 1.3.6.1.2.1.227.1.1.1.15
    type: gauge
    help: Longest Keepalive interval accepted from a peer; 0 tolerates a peer that sends none. - 1.3.6.1.2.1.227.1.1.1.15
    indexes: *id003
  - name: pcePcepEntityMaxDeadTimer
    oid: 1.3.6.1.2.1.227.1.1.1.16
    type: gauge
    help: Longest DeadTimer accepted from a peer; 0 tolerates having none. - 1.3.6.1.2.1.227.1.1.1.16
    indexes: *id003
  - name: pcePcepEntityMinKeepAliveTimer
    oid: 1.3.6.1.2.1.227.1.1.1.17
    type: gauge
    help: Shortest Keepalive interval accepted from a peer; 0 demands that none be sent. - 1.3.6.1.2.1.227.1.1.1.17
    indexes: *id003
  - name: pcePcepEntityMinDeadTimer
    oid: 1.3.6.1.2.1.227.1.1.1.18
    type: gauge
    help: Shortest DeadTimer accepted from a peer; 0 demands that there be none. - 1.3.6.1.2.1.227.1.1.1.18
    indexes: *id003
  - name: pcePcepEntitySyncTimer
    oid: 1.3.6.1.2.1.227.1.1.1.19
    type: gauge
    help: How long a PCE waits for the rest of an SVEC set before dropping it; 0 if the timer is off. - 1.3.6.1.2.1.227.1.1.1.19
    indexes: *id003
  - name: pcePcepEntityRequestTimer
    oid: 1.3.6.1.2.1.227.1.1.1.20
    type: gauge
    help: How long a path request may stay unanswered. - 1.3.6.1.2.1.227.1.1.1.20
    indexes: *id003
  - name: pcePcepEntityMaxSessions
    oid: 1.3.6.1.2.1.227.1.1.1.21
    type: gauge
    help: Limit on simultaneous sessions. - 1.3.6.1.2.1.227.1.1.1.21
    indexes: *id003
  - name: pcePcepEntityMaxUnknownReqs
    oid: 1.3.6.1.2.1.227.1.1.1.22
    type: gauge
    help: Unknown requests and replies a minute that a session tolerates before it is closed. - 1.3.6.1.2.1.227.1.1.1.22
    indexes: *id003
  - name: pcePcepEntityMaxUnknownMsgs
    oid: 1.3.6.1.2.1.227.1.1.1.23
    type: gauge
    help: Messages of unknown type a minute that a session tolerates before it is closed. - 1.3.6.1.2.1.227.1.1.1.23
    indexes: *id003
  - name: pcePcepPeerAddrType
    oid: 1.3.6.1.2.1.227.1.2.1.1
    type: gauge
    help: 'Family of pcePcepPeerAddr: unknown, ipv4 or ipv6. - 1.3.6.1.2.1.227.1.2.1.1'
    indexes: &id004
    - {labelname: pcePcepEntityIndex, type: gauge}
    - {labelname: pcePcepPeerAddr, type: InetAddress}
    enum_values: {0: unknown, 1: ipv4, 2: ipv6, 3: ipv4z, 4: ipv6z, 16: dns}
  - name: pcePcepPeerAddr
    oid: 1.3.6.1.2.1.227.1.2.1.2
    type: InetAddress
    help: The peer's address. - 1.3.6.1.2.1.227.1.2.1.2
    indexes: *id004
  - name: pcePcepPeerRole
    oid: 1.3.6.1.2.1.227.1.2.1.3
    type: gauge
    help: What the peer acted as in its latest established session. - 1.3.6.1.2.1.227.1.2.1.3
    indexes: *id004
    enum_values: {0: unknown, 1: pcc, 2: pce, 3: pccAndPce}
  - name: pcePcepPeerDiscontinuityTime
    oid: 1.3.6.1.2.1.227.1.2.1.4
    type: gauge
    help: When this row last started afresh. - 1.3.6.1.2.1.227.1.2.1.4
    indexes: *id004
  - name: pcePcepPeerInitiateSession
    oid: 1.3.6.1.2.1.227.1.2.1.5
    type: gauge
    help: True if the local speaker dials, false if it waits to be dialled. - 1.3.6.1.2.1.227.1.2.1.5
    indexes: *id004
    enum_values: {1: 'true', 2: 'false'}
  - name: pcePcepPeerSessionExists
    oid: 1.3.6.1.2.1.227.1.2.1.6
    type: gauge
    help: True while the peer has a session in any state. - 1.3.6.1.2.1.227.1.2.1.6
    indexes: *id004
    enum_values: {1: 'true', 2: 'false'}
  - name: pcePcepPeerNumSessSetupOK
    oid: 1.3.6.1.2.1.227.1.2.1.7
    type: counter
    help: Sessions that came up, the present one included. - 1.3.6.1.2.1.227.1.2.1.7
    indexes: *id004
  - name: pcePcepPeerNumSessSetupFail
    oid: 1.3.6.1.2.1.227.1.2.1.8
    type: counter
    help: Set-ups that failed before the session came up. - 1.3.6.1.2.1.227.1.2.1.8
    indexes: *id004
  - name: pcePcepPeerSessionUpTime
    oid: 1.3.6.1.2.1.227.1.2.1.9
    type: gauge
    help: When a session last came up; 0 if none has. - 1.3.6.1.2.1.227.1.2.1.9
    indexes: *id004
  - name: pcePcepPeerSessionFailTime
    oid: 1.3.6.1.2.1.227.1.2.1.10
    type: gauge
    help: When a set-up last failed; 0 if none has. - 1.3.6.1.2.1.227.1.2.1.10
    indexes: *id004
  - name: pcePcepPeerSessionFailUpTime
    oid: 1.3.6.1.2.1.227.1.2.1.11
    type: gauge
    help: When an established session last failed; 0 if none has. - 1.3.6.1.2.1.227.1.2.1.11
    indexes: *id004
  - name: pcePcepPeerAvgRspTime
    oid: 1.3.6.1.2.1.227.1.2.1.12
    type: gauge
    help: Mean time from request to reply; 0 until one is measured, and for a peer that is only a PCC. - 1.3.6.1.2.1.227.1.2.1.12
    indexes: *id004
  - name: pcePcepPeerLWMRspTime
    oid: 1.3.6.1.2.1.227.1.2.1.13
    type: gauge
    help: Fastest reply; 0 until one arrives, and for a peer that is only a PCC. - 1.3.6.1.2.1.227.1.2.1.13
    indexes: *id004
  - name: pcePcepPeerHWMRspTime
    oid: 1.3.6.1.2.1.227.1.2.1.14
    type: gauge
    help: Slowest reply; 0 until one arrives, and for a peer that is only a PCC. - 1.3.6.1.2.1.227.1.2.1.14
    indexes: *id004
  - name: pcePcepPeerNumPCReqSent
    oid: 1.3.6.1.2.1.227.1.2.1.15
    type: counter
    help: PCReq messages sent. - 1.3.6.1.2.1.227.1.2.1.15
    indexes: *id004
  - name: pcePcepPeerNumPCReqRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.16
    type: counter
    help: PCReq messages received. - 1.3.6.1.2.1.227.1.2.1.16
    indexes: *id004
  - name: pcePcepPeerNumPCRepSent
    oid: 1.3.6.1.2.1.227.1.2.1.17
    type: counter
    help: PCRep messages sent. - 1.3.6.1.2.1.227.1.2.1.17
    indexes: *id004
  - name: pcePcepPeerNumPCRepRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.18
    type: counter
    help: PCRep messages received. - 1.3.6.1.2.1.227.1.2.1.18
    indexes: *id004
  - name: pcePcepPeerNumPCErrSent
    oid: 1.3.6.1.2.1.227.1.2.1.19
    type: counter
    help: PCErr messages sent. - 1.3.6.1.2.1.227.1.2.1.19
    indexes: *id004
  - name: pcePcepPeerNumPCErrRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.20
    type: counter
    help: PCErr messages received. - 1.3.6.1.2.1.227.1.2.1.20
    indexes: *id004
  - name: pcePcepPeerNumPCNtfSent
    oid: 1.3.6.1.2.1.227.1.2.1.21
    type: counter
    help: PCNtf messages sent. - 1.3.6.1.2.1.227.1.2.1.21
    indexes: *id004
  - name: pcePcepPeerNumPCNtfRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.22
    type: counter
    help: PCNtf messages received. - 1.3.6.1.2.1.227.1.2.1.22
    indexes: *id004
  - name: pcePcepPeerNumKeepaliveSent
    oid: 1.3.6.1.2.1.227.1.2.1.23
    type: counter
    help: Keepalives sent. - 1.3.6.1.2.1.227.1.2.1.23
    indexes: *id004
  - name: pcePcepPeerNumKeepaliveRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.24
    type: counter
    help: Keepalives received. - 1.3.6.1.2.1.227.1.2.1.24
    indexes: *id004
  - name: pcePcepPeerNumUnknownRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.25
    type: counter
    help: Received messages of unknown type. - 1.3.6.1.2.1.227.1.2.1.25
    indexes: *id004
  - name: pcePcepPeerNumCorruptRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.26
    type: counter
    help: Received messages that were malformed. - 1.3.6.1.2.1.227.1.2.1.26
    indexes: *id004
  - name: pcePcepPeerNumReqSent
    oid: 1.3.6.1.2.1.227.1.2.1.27
    type: counter
    help: Requests sent, one per RP object; a PCReq may carry several. - 1.3.6.1.2.1.227.1.2.1.27
    indexes: *id004
  - name: pcePcepPeerNumSvecSent
    oid: 1.3.6.1.2.1.227.1.2.1.28
    type: counter
    help: SVEC objects sent. - 1.3.6.1.2.1.227.1.2.1.28
    indexes: *id004
  - name: pcePcepPeerNumSvecReqSent
    oid: 1.3.6.1.2.1.227.1.2.1.29
    type: counter
    help: Sent requests that some SVEC named. - 1.3.6.1.2.1.227.1.2.1.29
    indexes: *id004
  - name: pcePcepPeerNumReqSentPendRep
    oid: 1.3.6.1.2.1.227.1.2.1.30
    type: counter
    help: Sent requests that still await a reply. - 1.3.6.1.2.1.227.1.2.1.30
    indexes: *id004
  - name: pcePcepPeerNumReqSentEroRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.31
    type: counter
    help: Sent requests answered with a path (ERO). - 1.3.6.1.2.1.227.1.2.1.31
    indexes: *id004
  - name: pcePcepPeerNumReqSentNoPathRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.32
    type: counter
    help: Sent requests answered with NO-PATH. - 1.3.6.1.2.1.227.1.2.1.32
    indexes: *id004
  - name: pcePcepPeerNumReqSentCancelRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.33
    type: counter
    help: Sent requests that the peer cancelled by PCNtf. - 1.3.6.1.2.1.227.1.2.1.33
    indexes: *id004
  - name: pcePcepPeerNumReqSentErrorRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.34
    type: counter
    help: Sent requests that the peer refused by PCErr. - 1.3.6.1.2.1.227.1.2.1.34
    indexes: *id004
  - name: pcePcepPeerNumReqSentTimeout
    oid: 1.3.6.1.2.1.227.1.2.1.35
    type: counter
    help: Sent requests given up for lack of a timely reply. - 1.3.6.1.2.1.227.1.2.1.35
    indexes: *id004
  - name: pcePcepPeerNumReqSentCancelSent
    oid: 1.3.6.1.2.1.227.1.2.1.36
    type: counter
    help: Sent requests that the local speaker withdrew by PCNtf. - 1.3.6.1.2.1.227.1.2.1.36
    indexes: *id004
  - name: pcePcepPeerNumReqSentClosed
    oid: 1.3.6.1.2.1.227.1.2.1.37
    type: counter
    help: Sent requests lost because their session closed. - 1.3.6.1.2.1.227.1.2.1.37
    indexes: *id004
  - name: pcePcepPeerNumReqRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.38
    type: counter
    help: Requests received, one per RP object; a PCReq may carry several. - 1.3.6.1.2.1.227.1.2.1.38
    indexes: *id004
  - name: pcePcepPeerNumSvecRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.39
    type: counter
    help: SVEC objects received. - 1.3.6.1.2.1.227.1.2.1.39
    indexes: *id004
  - name: pcePcepPeerNumSvecReqRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.40
    type: counter
    help: Received requests that some SVEC named. - 1.3.6.1.2.1.227.1.2.1.40
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdPendRep
    oid: 1.3.6.1.2.1.227.1.2.1.41
    type: counter
    help: Received requests not yet answered. - 1.3.6.1.2.1.227.1.2.1.41
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdEroSent
    oid: 1.3.6.1.2.1.227.1.2.1.42
    type: counter
    help: Received requests answered with a path (ERO). - 1.3.6.1.2.1.227.1.2.1.42
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdNoPathSent
    oid: 1.3.6.1.2.1.227.1.2.1.43
    type: counter
    help: Received requests answered with NO-PATH. - 1.3.6.1.2.1.227.1.2.1.43
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdCancelSent
    oid: 1.3.6.1.2.1.227.1.2.1.44
    type: counter
    help: Received requests that the local speaker cancelled by PCNtf. - 1.3.6.1.2.1.227.1.2.1.44
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdErrorSent
    oid: 1.3.6.1.2.1.227.1.2.1.45
    type: counter
    help: Received requests that the local speaker refused by PCErr. - 1.3.6.1.2.1.227.1.2.1.45
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdCancelRcvd
    oid: 1.3.6.1.2.1.227.1.2.1.46
    type: counter
    help: Received requests that the peer withdrew by PCNtf. - 1.3.6.1.2.1.227.1.2.1.46
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdClosed
    oid: 1.3.6.1.2.1.227.1.2.1.47
    type: counter
    help: Received requests lost because their session closed. - 1.3.6.1.2.1.227.1.2.1.47
    indexes: *id004
  - name: pcePcepPeerNumRepRcvdUnknown
    oid: 1.3.6.1.2.1.227.1.2.1.48
    type: counter
    help: Replies whose request ID matched no pending request. - 1.3.6.1.2.1.227.1.2.1.48
    indexes: *id004
  - name: pcePcepPeerNumReqRcvdUnknown
    oid: 1.3.6.1.2.1.227.1.2.1.49
    type: counter
    help: Received requests with the invalid request ID 0. - 1.3.6.1.2.1.227.1.2.1.49
    indexes: *id004
  - name: pcePcepSessInitiator
    oid: 1.3.6.1.2.1.227.1.3.1.1
    type: gauge
    help: Which end opened the TCP connection - 1.3.6.1.2.1.227.1.3.1.1
    indexes: &id005
    - {labelname: pcePcepEntityIndex, type: gauge}
    - {labelname: pcePcepPeerAddr, type: InetAddress}
    - labelname: pcePcepSessInitiator
      type: gauge
      enum_values: {1: local, 2: remote}
    enum_values: {1: local, 2: remote}
  - name: pcePcepSessStateLastChange
    oid: 1.3.6.1.2.1.227.1.3.1.2
    type: gauge
    help: When the present state began. - 1.3.6.1.2.1.227.1.3.1.2
    indexes: *id005
  - name: pcePcepSessState
    oid: 1.3.6.1.2.1.227.1.3.1.3
    type: gauge
    help: Where the session's state machine stands - 1.3.6.1.2.1.227.1.3.1.3
    indexes: *id005
    enum_values: {1: tcpPending, 2: openWait, 3: keepWait, 4: sessionUp}
  - name: pcePcepSessConnectRetry
    oid: 1.3.6.1.2.1.227.1.3.1.4
    type: counter
    help: Failed TCP connection attempts, bounded by pcePcepEntityConnectMaxRetry. - 1.3.6.1.2.1.227.1.3.1.4
    indexes: *id005
  - name: pcePcepSessLocalID
    oid: 1.3.6.1.2.1.227.1.3.1.5
    type: gauge
    help: Session ID of the local Open, sent or still to be sent. - 1.3.6.1.2.1.227.1.3.1.5
    indexes: *id005
  - name: pcePcepSessRemoteID
    oid: 1.3.6.1.2.1.227.1.3.1.6
    type: gauge
    help: Session ID of the peer's Open; 0 before keepWait. - 1.3.6.1.2.1.227.1.3.1.6
    indexes: *id005
  - name: pcePcepSessKeepaliveTimer
    oid: 1.3.6.1.2.1.227.1.3.1.7
    type: gauge
    help: Agreed local Keepalive interval; 0 if none are sent or the session is not up. - 1.3.6.1.2.1.227.1.3.1.7
    indexes: *id005
  - name: pcePcepSessPeerKeepaliveTimer
    oid: 1.3.6.1.2.1.227.1.3.1.8
    type: gauge
    help: Agreed Keepalive interval of the peer; 0 if it sends none or the session is not up. - 1.3.6.1.2.1.227.1.3.1.8
    indexes: *id005
  - name: pcePcepSessDeadTimer
    oid: 1.3.6.1.2.1.227.1.3.1.9
    type: gauge
    help: The local DeadTimer value. - 1.3.6.1.2.1.227.1.3.1.9
    indexes: *id005
  - name: pcePcepSessPeerDeadTimer
    oid: 1.3.6.1.2.1.227.1.3.1.10
    type: gauge
    help: The peer's DeadTimer value; 0 before keepWait. - 1.3.6.1.2.1.227.1.3.1.10
    indexes: *id005
  - name: pcePcepSessKAHoldTimeRem
    oid: 1.3.6.1.2.1.227.1.3.1.11
    type: gauge
    help: Time left until a silent peer is declared dead; 0 before keepWait. - 1.3.6.1.2.1.227.1.3.1.11
    indexes: *id005
  - name: pcePcepSessOverloaded
    oid: 1.3.6.1.2.1.227.1.3.1.12
    type: gauge
    help: True while the peer has been told of a local overload. - 1.3.6.1.2.1.227.1.3.1.12
    indexes: *id005
    enum_values: {1: 'true', 2: 'false'}
  - name: pcePcepSessOverloadTime
    oid: 1.3.6.1.2.1.227.1.3.1.13
    type: gauge
    help: Time left of the local overload; 0 if there is none. - 1.3.6.1.2.1.227.1.3.1.13
    indexes: *id005
  - name: pcePcepSessPeerOverloaded
    oid: 1.3.6.1.2.1.227.1.3.1.14
    type: gauge
    help: True while the peer says that it is overloaded. - 1.3.6.1.2.1.227.1.3.1.14
    indexes: *id005
    enum_values: {1: 'true', 2: 'false'}
  - name: pcePcepSessPeerOverloadTime
    oid: 1.3.6.1.2.1.227.1.3.1.15
    type: gauge
    help: Time left of the peer's overload; 0 if unknown or there is none. - 1.3.6.1.2.1.227.1.3.1.15
    indexes: *id005
  - name: pcePcepSessDiscontinuityTime
    oid: 1.3.6.1.2.1.227.1.3.1.16
    type: gauge
    help: When this row's statistics last started from zero. - 1.3.6.1.2.1.227.1.3.1.16
    indexes: *id005
  - name: pcePcepSessAvgRspTime
    oid: 1.3.6.1.2.1.227.1.3.1.17
    type: gauge
    help: Mean time from request to reply; 0 until one is measured. - 1.3.6.1.2.1.227.1.3.1.17
    indexes: *id005
  - name: pcePcepSessLWMRspTime
    oid: 1.3.6.1.2.1.227.1.3.1.18
    type: gauge
    help: Fastest reply; 0 until one arrives. - 1.3.6.1.2.1.227.1.3.1.18
    indexes: *id005
  - name: pcePcepSessHWMRspTime
    oid: 1.3.6.1.2.1.227.1.3.1.19
    type: gauge
    help: Slowest reply; 0 until one arrives. - 1.3.6.1.2.1.227.1.3.1.19
    indexes: *id005
  - name: pcePcepSessNumPCReqSent
    oid: 1.3.6.1.2.1.227.1.3.1.20
    type: counter
    help: PCReq messages sent. - 1.3.6.1.2.1.227.1.3.1.20
    indexes: *id005
  - name: pcePcepSessNumPCReqRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.21
    type: counter
    help: PCReq messages received. - 1.3.6.1.2.1.227.1.3.1.21
    indexes: *id005
  - name: pcePcepSessNumPCRepSent
    oid: 1.3.6.1.2.1.227.1.3.1.22
    type: counter
    help: PCRep messages sent. - 1.3.6.1.2.1.227.1.3.1.22
    indexes: *id005
  - name: pcePcepSessNumPCRepRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.23
    type: counter
    help: PCRep messages received. - 1.3.6.1.2.1.227.1.3.1.23
    indexes: *id005
  - name: pcePcepSessNumPCErrSent
    oid: 1.3.6.1.2.1.227.1.3.1.24
    type: counter
    help: PCErr messages sent. - 1.3.6.1.2.1.227.1.3.1.24
    indexes: *id005
  - name: pcePcepSessNumPCErrRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.25
    type: counter
    help: PCErr messages received. - 1.3.6.1.2.1.227.1.3.1.25
    indexes: *id005
  - name: pcePcepSessNumPCNtfSent
    oid: 1.3.6.1.2.1.227.1.3.1.26
    type: counter
    help: PCNtf messages sent. - 1.3.6.1.2.1.227.1.3.1.26
    indexes: *id005
  - name: pcePcepSessNumPCNtfRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.27
    type: counter
    help: PCNtf messages received. - 1.3.6.1.2.1.227.1.3.1.27
    indexes: *id005
  - name: pcePcepSessNumKeepaliveSent
    oid: 1.3.6.1.2.1.227.1.3.1.28
    type: counter
    help: Keepalives sent. - 1.3.6.1.2.1.227.1.3.1.28
    indexes: *id005
  - name: pcePcepSessNumKeepaliveRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.29
    type: counter
    help: Keepalives received. - 1.3.6.1.2.1.227.1.3.1.29
    indexes: *id005
  - name: pcePcepSessNumUnknownRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.30
    type: counter
    help: Received messages of unknown type. - 1.3.6.1.2.1.227.1.3.1.30
    indexes: *id005
  - name: pcePcepSessNumCorruptRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.31
    type: counter
    help: Received messages that were malformed. - 1.3.6.1.2.1.227.1.3.1.31
    indexes: *id005
  - name: pcePcepSessNumReqSent
    oid: 1.3.6.1.2.1.227.1.3.1.32
    type: counter
    help: Requests sent, one per RP object; a PCReq may carry several. - 1.3.6.1.2.1.227.1.3.1.32
    indexes: *id005
  - name: pcePcepSessNumSvecSent
    oid: 1.3.6.1.2.1.227.1.3.1.33
    type: counter
    help: SVEC objects sent. - 1.3.6.1.2.1.227.1.3.1.33
    indexes: *id005
  - name: pcePcepSessNumSvecReqSent
    oid: 1.3.6.1.2.1.227.1.3.1.34
    type: counter
    help: Sent requests that some SVEC named. - 1.3.6.1.2.1.227.1.3.1.34
    indexes: *id005
  - name: pcePcepSessNumReqSentPendRep
    oid: 1.3.6.1.2.1.227.1.3.1.35
    type: counter
    help: Sent requests that still await a reply. - 1.3.6.1.2.1.227.1.3.1.35
    indexes: *id005
  - name: pcePcepSessNumReqSentEroRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.36
    type: counter
    help: Sent requests answered with a path (ERO). - 1.3.6.1.2.1.227.1.3.1.36
    indexes: *id005
  - name: pcePcepSessNumReqSentNoPathRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.37
    type: counter
    help: Sent requests answered with NO-PATH. - 1.3.6.1.2.1.227.1.3.1.37
    indexes: *id005
  - name: pcePcepSessNumReqSentCancelRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.38
    type: counter
    help: Sent requests that the peer cancelled by PCNtf. - 1.3.6.1.2.1.227.1.3.1.38
    indexes: *id005
  - name: pcePcepSessNumReqSentErrorRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.39
    type: counter
    help: Sent requests that the peer refused by PCErr. - 1.3.6.1.2.1.227.1.3.1.39
    indexes: *id005
  - name: pcePcepSessNumReqSentTimeout
    oid: 1.3.6.1.2.1.227.1.3.1.40
    type: counter
    help: Sent requests given up for lack of a timely reply. - 1.3.6.1.2.1.227.1.3.1.40
    indexes: *id005
  - name: pcePcepSessNumReqSentCancelSent
    oid: 1.3.6.1.2.1.227.1.3.1.41
    type: counter
    help: Sent requests that the local speaker withdrew by PCNtf. - 1.3.6.1.2.1.227.1.3.1.41
    indexes: *id005
  - name: pcePcepSessNumReqRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.42
    type: counter
    help: Requests received, one per RP object; a PCReq may carry several. - 1.3.6.1.2.1.227.1.3.1.42
    indexes: *id005
  - name: pcePcepSessNumSvecRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.43
    type: counter
    help: SVEC objects received. - 1.3.6.1.2.1.227.1.3.1.43
    indexes: *id005
  - name: pcePcepSessNumSvecReqRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.44
    type: counter
    help: Received requests that some SVEC named. - 1.3.6.1.2.1.227.1.3.1.44
    indexes: *id005
  - name: pcePcepSessNumReqRcvdPendRep
    oid: 1.3.6.1.2.1.227.1.3.1.45
    type: counter
    help: Received requests not yet answered. - 1.3.6.1.2.1.227.1.3.1.45
    indexes: *id005
  - name: pcePcepSessNumReqRcvdEroSent
    oid: 1.3.6.1.2.1.227.1.3.1.46
    type: counter
    help: Received requests answered with a path (ERO). - 1.3.6.1.2.1.227.1.3.1.46
    indexes: *id005
  - name: pcePcepSessNumReqRcvdNoPathSent
    oid: 1.3.6.1.2.1.227.1.3.1.47
    type: counter
    help: Received requests answered with NO-PATH. - 1.3.6.1.2.1.227.1.3.1.47
    indexes: *id005
  - name: pcePcepSessNumReqRcvdCancelSent
    oid: 1.3.6.1.2.1.227.1.3.1.48
    type: counter
    help: Received requests that the local speaker cancelled by PCNtf. - 1.3.6.1.2.1.227.1.3.1.48
    indexes: *id005
  - name: pcePcepSessNumReqRcvdErrorSent
    oid: 1.3.6.1.2.1.227.1.3.1.49
    type: counter
    help: Received requests that the local speaker refused by PCErr. - 1.3.6.1.2.1.227.1.3.1.49
    indexes: *id005
  - name: pcePcepSessNumReqRcvdCancelRcvd
    oid: 1.3.6.1.2.1.227.1.3.1.50
    type: counter
    help: Received requests that the peer withdrew by PCNtf. - 1.3.6.1.2.1.227.1.3.1.50
    indexes: *id005
  - name: pcePcepSessNumRepRcvdUnknown
    oid: 1.3.6.1.2.1.227.1.3.1.51
    type: counter
    help: Replies whose request ID matched no pending request. - 1.3.6.1.2.1.227.1.3.1.51
    indexes: *id005
  - name: pcePcepSessNumReqRcvdUnknown
    oid: 1.3.6.1.2.1.227.1.3.1.52
    type: counter
    help: Received requests with the invalid request ID 0. - 1.3.6.1.2.1.227.1.3.1.52
    indexes: *id005
  - {name: pcePcepNotificationsMaxRate, oid: 1.3.6.1.2.1.227.1.4, type: gauge, help: Limit on notifications a second - 1.3.6.1.2.1.227.1.4}
