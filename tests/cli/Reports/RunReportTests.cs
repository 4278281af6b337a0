using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Tests.Reports;

public sealed class RunReportTests
{
    private const string Tunnel = """
        duration = 60
        warm_up = 15
        plant = { kind = "vehicles" }
        leader = { kind = "wave" }
        fault = [{ kind = "outage", agents = [3], from = 30, to = 45 }, { kind = "loss", probability = 0.2 }]
        expect = [{ kind = "error", state = "position", rms = 5 }, { kind = "gap-error", rms = 0.001 }]
        """;

    [Fact]
    public void A_run_shows_its_failed_verdict_first_and_then_the_line_the_errors_the_baselines_and_the_links()
    {
        var run = Run("platoon.toml", Tunnel);
        var page = Browser.Show(RunReport.Html(run));
        Assert.Empty(page.Faults);
        Assert.Equal(
            ["Faults", "The vehicle line", "Estimation errors", "Beside Kalman filters on the same samples", "Links",
                "How the run was made"],
            page.Headings[1..]);
        Assert.Matches(
            @"(?s)^.{0,120}Failed: 1 of 2 expectations not met.*FAIL\sRMS gap error.*pass\sRMS position error", page.Text);
        Assert.Contains("position outage, vehicle 3: 30 to 45 s", page.Text);
        Assert.Contains($"position (m)\t{run.Errors[0].State(0).Rms:0.000}\t0.342\t", page.Text);
        Assert.Contains($"2 → 3\t600\t{run.Links.Single(link => link is { From: 2, To: 3 }).InTime}\t0\t", page.Text);
        Assert.Contains("position gap (m)\t", page.Text);
        Assert.Contains("predicted ±3σ", page.Text);
    }

    [Fact]
    public void A_closed_loop_shows_its_gaps_and_commands_on_a_narrow_screen()
    {
        var run = Run("platoon-control.toml", "duration = 30\nwarm_up = 20\nplant = { kind = \"vehicles\" }");
        var page = Browser.Show(RunReport.Html(run), width: 500);
        Assert.Empty(page.Faults);
        Assert.Superset(
            new HashSet<string> { "RMS spacing error", "True distance to the vehicle ahead, front to front", "Applied demand" },
            page.Figures.ToHashSet());
        Assert.All(run.Spacing, loop => Assert.Contains($"{loop.Name}\t{loop.SmallestGap:0.00}\t", page.Text));
    }

    [Fact]
    public void The_page_of_a_large_fleet_and_a_long_run_stays_small_and_says_what_it_leaves_out()
    {
        var run = Run("platoon.toml", Tunnel.Replace("60", "500").Replace("[3]", "[170]"), ("agents = 5", "agents = 200"));
        var html = RunReport.Html(run);
        var page = Browser.Show(html);
        Assert.Empty(page.Faults);
        Assert.InRange(html.Length, 0, 700_000);
        Assert.Contains("agents 1, 2, 3, 4, 5, 6, 7, 170 of 200, one step in 2", page.Text);
        Assert.Contains("not run: the fleet has 600 states", page.Text);
        Assert.Contains("The 16 worst links are listed", page.Text);
        Assert.Contains("largest in the fleet", page.Text);
    }

    [Fact]
    public void Charts_keep_the_worst_agent_draw_the_struck_one_on_top_and_list_no_curve_without_points()
    {
        var starts = string.Join(", ", Enumerable.Range(1, 30).Select(agent => $"[0, {(agent == 23 ? 90 : 0)}, 0]"));
        var run = Run(
            "platoon.toml", $"duration = 3\nwarm_up = 0\nplant.start = [{starts}]\nfault = [{{ kind = 'kill', agents = 2 }}, " +
            "{ kind = 'bias', agents = 3, size = 1 }]", ("agents = 5", "agents = 30"));
        var view = new TraceView(run);

        var chart = view.Chart("", "", view.Agents.Select(agent => (agent, view.Estimate(agent, 0))));

        string[] legend = [.. ChartModel.Of(chart).Series.Select(series => series.Title)];
        Assert.Contains("vehicle 23", legend);
        Assert.DoesNotContain("vehicle 2", legend);
        Assert.Equal("vehicle 3", legend[^1]);
    }

    [Fact]
    public void The_error_table_says_whose_estimates_are_missing_and_compares_the_rest()
    {
        var rows =
            ErrorTable.Rows(Run("platoon.toml", "duration = 3\nfault = [{ kind = 'outage', agents = [2, 3, 4] }]")).ToList();

        Assert.Equal(["no estimate of", "–", "agents 2-4", "–"], rows[5]);
        Assert.Equal(["where all have an estimate:", "  position"], rows[6..8].Select(row => row[0]));
    }

    [Fact]
    public void Names_stay_text_and_estimates_that_overflow_do_not_break_the_page()
    {
        const string Name = "<img src=x> & x_{1}";
        var design =
            ObserverDesigner.Design(SpecReader.Parse(Spec("platoon.toml", ("\"speed\"", $"\"{Name}\"")), "platoon.toml"));
        var layout = new FixedGainLayout(design.Spec);
        var (samples, truth, estimates) = (new FleetSamples(layout), new AgentTable(5, 3), new AgentTable(5, 3));
        var recorder = new FixedGainRecorder(design, layout, estimates, [], warmUpSteps: 0);
        Assert.Contains("How the run was made", RunReport.Html(recorder.Finish("no steps")));
        for (var step = 0; step < 400; step++)
        {
            samples.Time = 1.7e9 + step / 10.0;
            Array.Fill(truth.Values, 1);
            Array.Fill(estimates.Values, Math.Pow(-10, step));
            recorder.Add(samples, truth);
        }

        var run = recorder.Finish("</title><script>") with { Faults = [new FaultSpan(Name, 1.7e9 + 1, 1.7e9 + 2, [])] };
        var page = Browser.Show(RunReport.Html(run));
        Assert.Empty(page.Faults);
        Assert.Equal("</title><script>", page.Headings[0]);
        Assert.Contains($"Error of {Name}", page.Figures);
    }

    [Fact]
    public void The_browser_check_sees_overlapping_words_and_outside_files() => Assert.Equal(
        ["IMG refers to another file", "p: is empty", "p: 'two' overlaps 'one'"],
        Browser.Show("<img src='a.png'><svg aria-label='p' viewBox='0 0 99 50'>" +
            "<text y='20'>one</text><text y='20'>two</text></svg>").Faults);

    private static string Spec(string example, (string Old, string New)? edit) =>
        File.ReadAllText(Checkout.Example(example)) is var text && edit is var (old, changed) ? text.Replace(old, changed) : text;

    private static RunRecord Run(string example, string scenario, (string, string)? edit = null)
    {
        var design = ObserverDesigner.Design(SpecReader.Parse(Spec(example, edit), example));
        return Rig.Run(ScenarioFile.Parse(scenario, "run.toml", design), null, new RigOptions(),
            TestContext.Current.CancellationToken).Record;
    }
}
