namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>
/// Notices two clients with one identifier. MQTT 3.1.1 has the broker close the older one's connection without a reason, so the
/// only sign is a run of connections that each succeed and are closed soon after.
/// </summary>
internal sealed class Evictions
{
    /// <summary>The other client comes back within a second, and a slow login takes a few more.</summary>
    private const double ShortSeconds = 5;

    private const int LeastRun = 3;

    private int run;
    private double last;

    public bool AreRepeating(double now) => run >= LeastRun && now - last < ShortSeconds;

    /// <summary>An attempt to connect, or a connection, is over.</summary>
    public void Add(double began, double ended, bool wasClosedByBroker)
    {
        if (wasClosedByBroker && ended - began < ShortSeconds)
        {
            run = ended - last < 2 * ShortSeconds ? run + 1 : 1;
            last = ended;
        }
        else if (!AreRepeating(ended))
        {
            run = 0;
        }
    }
}
