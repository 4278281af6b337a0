using System.Text.Json.Nodes;
using System.Xml.Linq;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Tests.Scoring;

public sealed class CoverageTests
{
    private const string MostlyBlind = """
        duration = 60
        warm_up = 20
        fault = [{ kind = "outage", agents = [2, 3, 4] }]
        expect = [{ kind = "error", state = "position", rms_over_uncoupled = 1 }]
        """;

    private static readonly Lazy<RigResult> Blind = new(() => Bench.Platoon.Run(MostlyBlind));

    [Fact]
    public void Agents_that_an_estimator_leaves_out_are_named()
    {
        var missing = Assert.Single(Blind.Value.Record.Missing);

        Assert.Equal(("uncoupled Kalman", 1), (missing.Estimator, missing.Share));
        Assert.Equal([2, 3, 4], missing.Agents);
        Assert.Equal("[2,3,4]", JsonNode.Parse(SummaryJson.Of(Blind.Value))!["missing"]![0]!["agents"]!.ToJsonString());
    }

    [Fact]
    public void Estimators_are_compared_on_the_agents_that_they_all_cover()
    {
        var record = Blind.Value.Record;
        double OfEnds(int estimator) =>
            ErrorSummary.Of([record.Errors[estimator].State(0, 1), record.Errors[estimator].State(0, 5)]).Rms;

        Assert.Equal(OfEnds(0), record.CommonErrors![0].State(0).Rms, 12);
        Assert.Equal(OfEnds(0) / OfEnds(1), record.Verdicts[0].Measured!.Value, 12);
        Assert.Contains("leaving out agents 2-4", record.Verdicts[0].Detail, StringComparison.Ordinal);
    }

    [Fact]
    public void Steps_in_which_a_node_is_off_are_left_out_of_the_comparison_for_all()
    {
        var record =
            Bench.Platoon.Run("duration = 10\nwarm_up = 0\nfault = [{ kind = 'kill', agents = 1, from = 2, to = 5 }]").Record;

        Assert.Equal([70, 100, 100], record.Errors.Select(errors => errors.State(0, 1).Count));
        Assert.Equal([70, 70, 70], record.CommonErrors!.Select(errors => errors.State(0, 1).Count));
        Assert.Equal(0.3, record.Missing[0].Share, 12);
    }

    [Fact]
    public void A_ratio_to_a_filter_that_has_no_estimate_of_the_agents_fails()
    {
        var verdict = Bench.Platoon.Run(MostlyBlind.Replace("state =", "agents = 3, state =")).Record.Verdicts[0];

        Assert.Equal((false, "uncoupled Kalman has no estimate to compare with"), (verdict.Passed, verdict.Detail));
    }

    [Fact]
    public void Junit_cases_have_distinct_names_for_large_groups_and_repeated_bounds()
    {
        var result = Bench.Of("robots.toml").Run("""
            duration = 1
            expect = [
              { kind = "error", state = "east", rms = 9, agents = [1, 2, 3, 4, 5, 6, 7, 8, 9] },
              { kind = "error", state = "east", rms = 9, agents = [1, 3, 4, 5, 6, 7, 8, 9, 10] },
              { kind = "error", state = "east", rms = 9, agents = [1, 3, 4, 5, 6, 7, 8, 9, 10] },
            ]
            """);

        Assert.Equal(
            ["RMS east error ≤ 9, agents 1-9", "RMS east error ≤ 9, agents 1, 3-10", "RMS east error ≤ 9, agents 1, 3-10 #2"],
            XDocument.Parse(JUnitXml.Of(result)).Descendants("testcase").Select(test => (string?)test.Attribute("name")));
    }
}
