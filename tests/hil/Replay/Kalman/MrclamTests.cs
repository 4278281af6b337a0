using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Hil.Tests.Replay.Kalman;

/// <summary>Five real robots against a motion-capture system. The bounds are from an independent filter in NumPy.</summary>
public sealed class MrclamTests
{
    private static readonly string Spec = File.ReadAllText(Checkout.Example("mrclam.toml"));
    private static readonly string Map = Checkout.Example("maps/mrclam-map.toml");

    [Fact]
    public void Together_the_robots_halve_their_error_and_are_honest_about_it()
    {
        var result = Replay(Spec, Map);
        var (nodes, alone, centralized) = (result.Run.Errors[0], result.Run.Errors[1], result.Run.Errors[2]);

        Assert.InRange(nodes.Distance().Rms, 0.08, 0.10);
        Assert.InRange(nodes.PlanarNees(), 0.7, 1.5);
        Assert.Equal(0.19, alone.Distance().Rms, 0.015);
        Assert.Equal(centralized.Distance().Rms, nodes.Distance().Rms, 0.002);
        Assert.Equal(6, result.Samples[0].UnknownId);
        Assert.Empty(result.Noise.SelectMany(fit => fit.Findings));
    }

    [Fact]
    public void One_robot_that_sees_landmarks_carries_the_other_four()
    {
        using var folder = new TempFolder();
        var map = File.ReadAllText(Map);
        var camera = map[map.IndexOf("[[sensor]]", StringComparison.Ordinal)..map.IndexOf("[[truth]]", StringComparison.Ordinal)];
        var split = map.Replace(camera, $"{camera}agents = 1\n{camera}agents = \"2-5\"\nothers = \"1-5\"\n");
        var errors = Replay(Spec, folder.Write("map.toml", split)).Run.Errors;

        Assert.InRange(errors[0].Distance().Rms, 0.15, 0.20);
        Assert.InRange(errors[0].PlanarNees(), 0.7, 1.5);
        Assert.Equal(2.4, errors[1].Distance().Rms, 0.2);
    }

    [Fact]
    public void From_a_guess_a_fit_finds_figures_that_do_as_well()
    {
        Assert.SkipUnless(Environment.GetEnvironmentVariable("EOBS_LONG_TESTS") is { Length: > 0 }, "set EOBS_LONG_TESTS");
        var guess = Spec.Replace("0.027, 0.062", "0.047, 0.095").Replace("0.0049", "0.003").Replace("0.69, 0.0107", "0.15, 0.05");
        var fitted = new Fitter(guess, "guess.toml", Options(Map)).Run([], []);
        var nodes = Replay(fitted.Text!, Map).Run.Errors[0];

        Assert.InRange(nodes.Distance().Rms, 0.07, 0.10);
        Assert.InRange(nodes.PlanarNees(), 0.7, 1.5);
    }

    private static ReplayOptions Options(string map) => new() { Logs = [Require.Data("mrclam")], Map = map };

    private static ReplayResult Replay(string spec, string map) =>
        Replayer.Run(ObserverDesign.Parse(spec, "mrclam.toml"), Options(map), new ReplayStreams());
}
