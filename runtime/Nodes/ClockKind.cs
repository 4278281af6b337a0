namespace EmbeddedObserver.Runtime.Nodes;

internal enum ClockKind
{
    System,
    Sensor,
}
