using System.Globalization;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>
/// Follows a run for one expectation. A bound that had nothing to judge fails, as does a live node without an estimate.
/// </summary>
internal sealed class Judge
{
    private readonly Scenario scenario;
    private readonly Expectation expectation;
    private readonly GapMap gaps;
    private readonly StateErrors errorOf;
    private readonly IFleetEstimator? baseline;
    private readonly HashSet<int> leftOut = [];

    /// <summary>The agents that are judged, each with the neighbour and the link of its gap, or else with 0 for both.</summary>
    private readonly (int Agent, int Other, int Link)[] subjects;
    private ErrorSummary errors;
    private ErrorSummary comparedErrors;
    private ErrorSummary baselineErrors;
    private long stepsSeen;
    private long missed;
    private double extreme = double.NegativeInfinity;
    private (long Step, int Agent)? extremeAt;
    private (long Step, int Agent)? lastOutside;
    private (long Step, int Agent)? firstWithout;

    /// <param name="scenario">The test.</param>
    /// <param name="expectation">One of its bounds.</param>
    /// <param name="gaps">Those of this run.</param>
    /// <param name="baselines">Each agent alone, then the centralized filter.</param>
    public Judge(Scenario scenario, Expectation expectation, GapMap gaps, IReadOnlyList<IFleetEstimator> baselines)
    {
        var layout = scenario.Layout;
        this.scenario = scenario;
        this.expectation = expectation;
        this.gaps = gaps;
        errorOf = new StateErrors(layout);
        baseline = expectation.Measure switch
        {
            Measure.RmsOverUncoupled => baselines[0],
            Measure.RmsOverCentralized => baselines[1],
            _ => null,
        };
        var chosen = expectation.Agents.ToHashSet();
        subjects = !expectation.OfGap ? [.. expectation.Agents.Select(agent => (agent, 0, 0))]
            : [.. from link in Enumerable.Range(0, layout.Links)
                  let edge = (Agent: layout.Owner(link), Other: layout.Neighbour(link), link)
                  where layout.Gaps.IsScored(expectation.Indices[0], link)
                  where chosen.Contains(edge.Agent) || chosen.Contains(edge.Other)
                  select edge];
    }

    public static string Show(double figure) =>
        figure.ToString(
            double.IsInteger(figure) || Math.Abs(figure) is >= 100 and < 1e9 ? "0" : "G3", CultureInfo.InvariantCulture);

    public void Observe(long step, World world, IFleetUnderTest fleet)
    {
        if (!expectation.Window.Contains(step))
        {
            return;
        }

        stepsSeen++;
        var truth = expectation.AwaitsWarmUp ? world.WarmTruth : world.Plant.Truth;
        foreach (var (agent, other, link) in subjects)
        {
            var answer = fleet.Answers[agent - 1];
            if (expectation.Measure == Measure.MissedDeadlines)
            {
                missed += answer is Answer.Late or Answer.Missed ? 1 : 0;
                lastOutside = answer is Answer.Late or Answer.Missed ? (step, agent) : lastOutside;
            }
            else if (expectation.Measure == Measure.SmallestGap)
            {
                Track(-((VehicleLine)world.Plant).Gap(agent), step, agent);
            }
            else if (IsKnown(truth, agent, other, link))
            {
                var error = Error(fleet, truth, agent, other, link);
                ObserveError(step, agent, error, answer, other == 0 ? answer : fleet.Answers[other - 1]);
                if (baseline is not null && !double.IsNaN(error))
                {
                    Compare(agent, error, Error(baseline, truth, agent, other, link));
                }
            }
        }
    }

    public Verdict Finish()
    {
        var (measure, window) = (expectation.Measure, expectation.Window);
        var recovered = lastOutside?.Step + 1 ?? window.First;
        var problem = stepsSeen < window.End - window.First ? "not judged: the run ended early"
            : measure == Measure.MissedDeadlines ? null
            : measure == Measure.SmallestGap ? (extremeAt is null ? "no vehicle was behind another" : null)
            : errors.Count == 0 ? "no step has both an estimate and a true value"
            : measure == Measure.RecoveryTime ? (recovered == window.End ? $"still outside at the end{Where(lastOutside)}" : null)
            : firstWithout is not null ? $"no estimate{Where(firstWithout)}"
            : baseline is not null && baselineErrors.Count == 0 ? $"{baseline.Name} has no estimate to compare with"
            : null;
        var (figure, detail) = measure switch
        {
            Measure.RmsError => (errors.Rms, ""),
            Measure.WorstError => (errors.Worst, Where(extremeAt)),
            Measure.RmsOverUncoupled or Measure.RmsOverCentralized => (comparedErrors.Rms / baselineErrors.Rms, Comparison()),
            Measure.Nees or Measure.NeesAtLeast => (errors.MeanSquare, ""),
            Measure.RecoveryTime => (scenario.TimeOf(recovered - window.First), " s"),
            Measure.MissedDeadlines => (missed, Where(lastOutside, "last: ")),
            _ => (-extreme, " m" + Where(extremeAt)),
        };
        var within = expectation.IsLowerBound ? figure >= expectation.Bound : figure <= expectation.Bound;
        var measured = problem is null && double.IsFinite(figure) ? figure : (double?)null;
        return new Verdict(
            expectation.Name, problem is null && within, problem ?? Show(figure) + detail, measured, expectation.Bound);
    }

    private static bool HasAnswered(Answer answer) => answer is Answer.Given or Answer.Late;

    private void ObserveError(long step, int agent, double error, Answer answer, Answer otherAnswer)
    {
        errors.Add(error);
        Track(Math.Abs(error), step, agent);
        var without = HasAnswered(answer) && HasAnswered(otherAnswer) && double.IsNaN(error);
        firstWithout ??= without ? (step, agent) : null;

        // A node that is not back yet has not recovered.
        if (without || Math.Abs(error) > expectation.Band || answer == Answer.Off || otherAnswer == Answer.Off)
        {
            lastOutside = (step, agent);
        }
    }

    private void Track(double value, long step, int agent)
    {
        if (value > extreme)
        {
            (extreme, extremeAt) = (value, (step, agent));
        }
    }

    /// <summary>Only the agents and steps that both cover count in a ratio.</summary>
    private void Compare(int agent, double error, double baselineError)
    {
        if (double.IsNaN(baselineError))
        {
            leftOut.Add(agent);
            return;
        }

        comparedErrors.Add(error);
        baselineErrors.Add(baselineError);
    }

    private string Comparison()
    {
        var figures = $"{Show(comparedErrors.Rms)} against {Show(baselineErrors.Rms)}";
        return leftOut.Count == 0
            ? $" ({figures})"
            : $" ({figures}, leaving out {AgentList.Brief([.. leftOut.Order()])} where {baseline!.Name} has no estimate)";
    }

    private bool IsKnown(AgentTable truth, int agent, int other, int link) => !double.IsNaN(other == 0
        ? errorOf.Distance(expectation.Indices, truth[agent], truth[agent])
        : gaps.Of(expectation.Indices[0], link, truth[agent], truth[other]));

    private double Error(IFleetEstimator estimator, AgentTable truth, int agent, int other, int link)
    {
        var indices = expectation.Indices;
        var estimate = estimator.Estimates[agent];
        if (other != 0)
        {
            return gaps.Difference(
                indices[0], gaps.Of(indices[0], link, estimate, estimator.EstimateBy(agent, other)),
                gaps.Of(indices[0], link, truth[agent], truth[other]));
        }

        if (expectation.Measure is Measure.Nees or Measure.NeesAtLeast)
        {
            return errorOf.Normalised(indices, estimate, truth[agent], estimator.Covariances![agent]);
        }

        return indices is [var state]
            ? errorOf.Of(state, estimate, truth[agent])
            : errorOf.Distance(indices, estimate, truth[agent]);
    }

    private string Where((long Step, int Agent)? place, string prefix = "") =>
        place is var (step, agent) ? $" ({prefix}agent {agent} at {ScenarioTerms.Show(scenario.TimeOf(step))} s)" : "";
}
