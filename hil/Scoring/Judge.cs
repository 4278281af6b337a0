using System.Globalization;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>
/// Follows a run for one expectation. A bound that had nothing to judge fails, as does a live node without an estimate.
/// </summary>
internal sealed class Judge
{
    private readonly Scenario scenario;
    private readonly Expectation expectation;

    /// <summary>The agents that are judged, each with the neighbour and the link of its gap, or else with 0 for both.</summary>
    private readonly (int Agent, int Other, int Link)[] subjects;
    private ErrorSummary errors;
    private ErrorSummary uncoupledErrors;
    private long stepsSeen;
    private long missed;
    private double extreme = double.NegativeInfinity;
    private (long Step, int Agent)? extremeAt;
    private (long Step, int Agent)? lastOutside;
    private (long Step, int Agent)? firstWithout;

    public Judge(Scenario scenario, Expectation expectation)
    {
        var layout = scenario.Layout;
        (this.scenario, this.expectation) = (scenario, expectation);
        var chosen = expectation.Agents.ToHashSet();
        subjects = !expectation.OfGap ? [.. expectation.Agents.Select(agent => (agent, 0, 0))]
            : [.. from link in Enumerable.Range(0, layout.Links)
                  let edge = (Agent: layout.Owner(link), Other: layout.Neighbour(link), link)
                  where layout.Gaps.IsScored(expectation.Index, link)
                  where chosen.Contains(edge.Agent) || chosen.Contains(edge.Other)
                  select edge];
    }

    public static string Show(double figure) =>
        figure.ToString(
            double.IsInteger(figure) || Math.Abs(figure) is >= 100 and < 1e9 ? "0" : "G3", CultureInfo.InvariantCulture);

    public void Observe(long step, IPlant plant, IFleetUnderTest fleet, AgentTable uncoupled)
    {
        if (!expectation.Window.Contains(step))
        {
            return;
        }

        stepsSeen++;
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
                Track(agent > 1 ? -((VehicleLine)plant).Gap(agent) : double.NaN, step, agent);
            }
            else if (Value(plant.Truth, agent, other, link) is var truth && !double.IsNaN(truth))
            {
                var error = Value(fleet.Estimates, agent, other, link) - truth;
                ObserveError(step, agent, error, answer, other == 0 ? answer : fleet.Answers[other - 1]);
                if (expectation.Measure == Measure.RmsOverUncoupled && !double.IsNaN(error))
                {
                    uncoupledErrors.Add(Value(uncoupled, agent, other, link) - truth);
                }
            }
        }
    }

    public Verdict Finish()
    {
        var (measure, window) = (expectation.Measure, expectation.Window);
        var recovered = lastOutside?.Step + 1 ?? window.First;
        var problem = stepsSeen < window.End - window.First ? "not judged: the run ended early"
            : measure is Measure.MissedDeadlines or Measure.SmallestGap ? null
            : errors.Count == 0 ? "no step has both an estimate and a true value"
            : measure == Measure.RecoveryTime ? (recovered == window.End ? $"still outside at the end{Where(lastOutside)}" : null)
            : firstWithout is not null ? $"no estimate{Where(firstWithout)}"
            : null;
        var (figure, detail) = measure switch
        {
            Measure.RmsError => (errors.Rms, ""),
            Measure.WorstError => (errors.Worst, Where(extremeAt)),
            Measure.RmsOverUncoupled =>
                (errors.Rms / uncoupledErrors.Rms, $" ({Show(errors.Rms)} against {Show(uncoupledErrors.Rms)})"),
            Measure.RecoveryTime => (scenario.TimeOf(recovered - window.First), " s"),
            Measure.MissedDeadlines => (missed, Where(lastOutside, "last: ")),
            _ => (-extreme, " m" + Where(extremeAt)),
        };
        var within = measure == Measure.SmallestGap ? figure >= expectation.Bound : figure <= expectation.Bound;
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

    private double Value(AgentTable states, int agent, int other, int link) => other == 0
        ? states[agent][expectation.Index]
        : scenario.Layout.Gaps.Of(expectation.Index, link, states[agent], states[other]);

    private string Where((long Step, int Agent)? place, string prefix = "") =>
        place is var (step, agent) ? $" ({prefix}agent {agent} at {ScenarioTerms.Show(scenario.TimeOf(step))} s)" : "";
}
