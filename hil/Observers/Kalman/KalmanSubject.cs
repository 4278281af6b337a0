using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Describes a Kalman design to scoring and reports.</summary>
internal static class KalmanSubject
{
    public static RunSubject Of(KalmanDesign design, KalmanLayout layout) => new(design, layout, design.Fingerprint)
    {
        BaselineNote =
            "Both are the observers' own filter, with the same gate. An agent alone has no messages, so its sensors of other " +
            "agents are of no use to it. The centralized filter has each sample as soon as its own node has it, and loses none.",
    };
}
