namespace EmbeddedObserver.Runtime.Network.Packets;

/// <summary>What became of a sample or a message. Each has a counter, named in snake case; docs/node.md explains them.</summary>
internal enum Outcome
{
    Accepted,
    Corrupt,
    Oversized,
    Malformed,
    WrongVersion,
    WrongDesign,
    Stranger,
    Duplicate,
    Stale,
    Future,
    NonFinite,
    NoFix,
    Overflow,
    Superseded,
    Missing,
    Converging,
    Gated,
    Unassociated,
    Used,
}
