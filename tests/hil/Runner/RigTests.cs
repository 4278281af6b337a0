using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Scoring;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Tests.Runner;

public sealed class RigTests
{
    private const string Drive = "duration = 60\nwarm_up = 20\nplant.kind = 'vehicles'\nleader.kind = 'wave'\n";

    [Theory]
    [InlineData("platoon", 4000)]
    [InlineData("delayed", 4000)]
    [InlineData("ring", 2000)]
    public void On_the_designs_own_model_the_generated_code_has_the_predicted_cost(string name, int duration)
    {
        var bench = name switch { "platoon" => Bench.Platoon, "delayed" => Bench.DelayedPlatoon, _ => Bench.Ring };
        var errors = bench.Run($"duration = {duration}").Record.Errors[0];

        var cost = 5 * Enumerable.Range(0, bench.Design.Spec.Agent.States.Count)
            .Sum(state => Math.Pow(errors.State(state).Rms, 2));
        Assert.Equal(1, cost / bench.Design.Sampled.Cost, 0.03);
    }

    [Fact]
    public void A_run_follows_from_its_seed_and_a_further_fault_leaves_the_earlier_steps_alone()
    {
        const string Lossy = Drive + "[[fault]]\nkind = 'loss'\nprobability = 0.3\n";
        List<double> Run(string text) => Bench.Platoon.Estimates(Bench.Platoon.Read(text));
        var (first, faulty) = (Run(Lossy), Run(Lossy + "[[fault]]\nkind = 'noise'\nstd = 1\nfrom = 30"));

        Assert.Equal(first, Run(Lossy));
        Assert.NotEqual(first[..15], Run("seed = 2\n" + Lossy)[..15]);
        Assert.Equal(first[..(300 * 15)], faulty[..(300 * 15)]);
        Assert.NotEqual(first, faulty);
    }

    [Fact]
    public void Verdicts_give_the_figures_that_the_trace_gives()
    {
        var record = Bench.Platoon.Run(Drive + """
            expect = [
              { kind = "error", state = "speed", agents = 4, from = 30, to = 50, rms = 9, worst = 9, rms_over_uncoupled = 9 },
              { kind = "gap-error", agents = 1, worst = 9 },
              { kind = "recovery", state = "speed", agents = 2, from = 0, within = 2.5, time = 30 },
              { kind = "smallest-gap", agents = 3, at_least = 0 },
            ]
            """).Record;
        double[] Errors(int agent, int state, int estimator = 0) =>
            record.Trace.Series(agent, point => point.Estimates[estimator], state).Zip(Truth(agent, state), (a, b) => a - b)
                .ToArray();
        double[] Truth(int agent, int state) => record.Trace.Series(agent, point => point.Truth, state);

        var speed = Errors(4, 1)[300..500];
        double[] expected =
        [
            speed.RootMeanSquare(), speed.MaximumAbsolute(), speed.RootMeanSquare() / Errors(4, 1, 1)[300..500].RootMeanSquare(),
            Errors(1, 0).Zip(Errors(2, 0), (a, b) => a - b).Skip(200).MaximumAbsolute(),
            (Array.FindLastIndex(Errors(2, 1), error => Math.Abs(error) > 2.5) + 1) * 0.1,
            Truth(2, 0).Zip(Truth(3, 0), (a, b) => a - b - 4.5).Min(),
        ];
        Assert.Equal(expected, record.Verdicts.Select(verdict => verdict.Measured!.Value), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.True(record.Passed);
    }

    [Theory]
    [InlineData("expect = [{ kind = 'error', state = 'position', rms = 0.01 }]", "0.")]
    [InlineData(
        "expect = [{ kind = 'recovery', state = 'position', from = 30, within = 0.001, time = 5 }]", "still outside at the end")]
    [InlineData("fault = [{ kind = 'kill', agents = 2, from = 30 }]\n" +
        "expect = [{ kind = 'error', state = 'speed', agents = 2, from = 30, worst = 99 }]", "no step has both")]
    [InlineData("fault = [{ kind = 'kill', agents = 2, from = 30, to = 40 }]\n" +
        "expect = [{ kind = 'recovery', state = 'speed', from = 30, within = 99, time = 5 }]", "10 s")]
    [InlineData("fault = [{ kind = 'outage', sensor = 'both', agents = 5, to = 30 }]\n" +
        "expect = [{ kind = 'error', state = 'position', worst = 999 }]", "no estimate (agent 5 at 20 s)")]
    public void A_bound_that_is_impossible_or_has_nothing_to_judge_fails(string text, string detail)
    {
        var verdict = Assert.Single(Bench.Platoon.Run(Drive + text).Record.Verdicts);

        Assert.False(verdict.Passed);
        Assert.StartsWith(detail, verdict.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public void The_gains_printed_in_the_paper_fail_the_scenario_that_the_designed_ones_pass()
    {
        var printed = new GivenGains(
            Matrix<double>.Build.Dense(2, 1, [22.8051, 2.6004]), Matrix<double>.Build.Dense(1, 1, 1.8479));
        var bad = new Bench("paper-q25.toml", spec => spec with { Method = ObserverMethod.Given, Gains = printed });
        var text = File.ReadAllText(Checkout.Example("scenarios/paper-ring.toml"));

        Assert.True(Bench.Ring.Run(text).Record.Passed);
        Assert.All(bad.Run(text).Record.Verdicts, verdict => Assert.False(verdict.Passed));
    }

    [Fact]
    public void Many_runs_are_the_single_runs_of_their_seeds_and_one_failure_fails_them()
    {
        double Rms(int seed) => Bench.Platoon.Run($"seed = {seed}\n{Drive}").Record.Errors[0].State(0).Rms;
        var alone = Enumerable.Range(7, 5).Select(Rms).Order().ToList();
        var bound = (alone[3] + alone[4]) / 2;

        var result = Bench.Platoon.Run(
            $"seed = 7\n{Drive}expect = [{{ kind = 'error', state = 'position', rms = {bound:R} }}]", runs: 5);

        var spread = result.MonteCarlo.Percentiles().First();
        Assert.Equal((alone[0], alone[2], alone[4]), (spread.Least, spread.Median, spread.Greatest));
        Assert.Equal(0.2 * alone[3] + 0.8 * alone[4], spread.NinetyFifth, 12);
        Assert.StartsWith("failed in 1 of 5 runs", result.Record.Verdicts[0].Detail, StringComparison.Ordinal);
        Assert.Equal(alone[4], result.Record.Verdicts[0].Measured!.Value, 12);
        Assert.False(result.Record.Passed);
    }

    [Fact]
    public void A_long_run_keeps_a_short_even_trace_and_counts_every_step()
    {
        var record = Bench.Platoon.Run("duration = 2000\nwarm_up = 0").Record;

        Assert.InRange(record.Trace.Points.Count, RunTrace.MaxPoints / 2, RunTrace.MaxPoints);
        Assert.All(
            record.Trace.Points.Index(), point => Assert.Equal(point.Index * record.Trace.Stride * 0.1, point.Item.Time, 6));
        Assert.Equal(5 * 20_000, record.Errors[0].State(0).Count);
    }

    [Fact]
    public void A_step_in_memory_allocates_nothing_but_its_share_of_the_trace()
    {
        var scenario = Bench.Platoon.Read("""
            duration = 800
            plant = { kind = "vehicles", gust_std = 0.1, grade = 1, hill_length = 500 }
            fault = [{ kind = "loss", probability = 0.2 }, { kind = "noise", std = 1 }]
            expect = [{ kind = "gap-error", rms_over_uncoupled = 1 }, { kind = "smallest-gap", at_least = 0 }]
            """);
        var allocated = new long[scenario.Steps];

        Bench.Platoon.Run(
            scenario, new RigOptions(), (step, _, _) => allocated[step] = GC.GetAllocatedBytesForCurrentThread());

        // By now the trace keeps only the even steps.
        Assert.All(Enumerable.Range(3000, 1000), pair => Assert.Equal(0, allocated[2 * pair + 1] - allocated[2 * pair]));
    }

    [Fact]
    public void Real_time_takes_the_scenarios_time_and_reports_the_rigs_own_lateness()
    {
        var scenario = Bench.Platoon.Read("duration = 0.6\nrig.pacing = 'real-time'");

        // Holding up the rig through step 3 makes it begin that step at least 0.15 s late.
        var timing = Bench.Platoon.Run(scenario, new RigOptions(), (step, _, _) => Thread.Sleep(step == 2 ? 250 : 0)).Timing;

        Assert.True(timing.Seconds >= 0.5);
        Assert.True(timing.Lateness.Worst >= 0.15 && timing.LateSteps >= 2);
    }
}
