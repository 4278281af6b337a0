using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Tests.Observers.Kalman;

namespace EmbeddedObserver.Hil.Tests.Runner;

public sealed class ExampleTests
{
    public static TheoryData<string> Examples { get; } =
        [.. Directory.GetFiles(Checkout.Example("scenarios"), "*.toml").Select(path => Path.GetFileNameWithoutExtension(path))
            .Except(KalmanRigTests.Examples.Select(row => row.Data)).Order()];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_passes_as_it_stands(string name)
    {
        var (bench, text) = Open(name);
        var result = bench.Run(text);

        Bench.AssertPassed(result);
        Assert.NotEmpty(result.Scenario.Expectations);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_fails_without_messages_or_where_it_needs_none_with_noisier_sensors(string name)
    {
        var (bench, text) = Open(name);
        var isCoupled = bench.Design.Spec.Weights.Q2.Trace() > 0;
        var fault = isCoupled ? "kind = 'loss'\nprobability = 1" : "kind = 'noise'\nstd = 0.1";
        var scenario = bench.Read($"{text}\n[[fault]]\n{fault}\n");

        Assert.False(bench.Run(scenario.On(DeviceKind.Memory)).Record.Passed);
    }

    [Theory]
    [InlineData("control-wave")]
    [InlineData("control-braking")]
    [InlineData("control-tunnel")]
    [InlineData("control-long-tunnel")]
    [InlineData("control-loss")]
    public void A_controlled_line_holds_its_gaps_better_than_on_uncoupled_filters_and_less_well_than_on_true_states(string name)
    {
        var (bench, text) = Open(name);
        var result = bench.Run(text, runs: 8);
        var errors = result.Record.Spacing.Select(loop => ErrorSummary.Of(loop.Errors).Rms).ToList();

        Bench.AssertPassed(result);
        Assert.Equal(["distributed", "uncoupled Kalman", "true states"], result.Record.Spacing.Select(loop => loop.Name));
        Assert.InRange(errors[0], errors[2], errors[1] / 2);
    }

    [Fact]
    public void A_push_on_the_first_car_fades_from_each_gap_to_the_next()
    {
        var (bench, text) = Open("control-push");

        Assert.All(bench.Run(text).Record.Spacing, loop =>
            Assert.All(loop.Errors.Zip(loop.Errors.Skip(1)), gaps => Assert.True(gaps.Second.Worst < 0.8 * gaps.First.Worst)));
    }

    [Fact]
    public void A_program_can_run_a_scenario_through_the_public_interface()
    {
        using var folder = new TempFolder();
        var path = Checkout.Example("scenarios/braking.toml");

        var result = ScenarioResult.Run(path, folder.Root, runs: 2, TestContext.Current.CancellationToken);

        Assert.True(result.Passed);
        Assert.Equal((3.5, 4), (result.Verdicts[^1].Bound, Math.Round(result.Verdicts[^1].Measured!.Value, 2)));
        Assert.Equal(File.ReadAllText(folder.PathOf("summary.json")), result.SummaryJson);
    }

    private static (Bench, string) Open(string name)
    {
        var text = File.ReadAllText(Checkout.Example($"scenarios/{name}.toml"));
        return (Bench.Of(Path.GetFileName(Section.Parse(text, name).Required("design").AsText())), text);
    }
}
