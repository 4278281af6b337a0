using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Hil.Tests.Replay.Kalman;

/// <summary>A replay of a Kalman spec, with the text of its tables.</summary>
internal sealed record KalmanReplayed(Replayed Own, Replayed Others, string Samples)
{
    public ReplayResult Result => Own.Result;

    public static KalmanReplayed Of(string spec, ReplayOptions options)
    {
        using MemoryStream own = new(), others = new(), samples = new();
        var result = Replayer.Run(ObserverDesign.Parse(spec, "spec.toml"), options, new ReplayStreams(own, others, samples));
        return new KalmanReplayed(new Replayed(result, Text(own)), new Replayed(result, Text(others)), Text(samples));

        static string Text(MemoryStream stream) => Encoding.UTF8.GetString(stream.ToArray());
    }

    public string Note(string kind) => Assert.Single(Result.Notes, note => note.Kind == kind).Text;
}
