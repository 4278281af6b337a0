using System.Xml.Linq;
using EmbeddedObserver.Cli.Reports.Html;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>What the fleet did: a line of vehicles on its road, or else its tracks and states over time.</summary>
internal static class FleetSection
{
    private const int MostStates = 3;
    private const int Moments = 6;
    private const int LaneHeight = 36;

    public static void Add(HtmlPage page, TraceView view)
    {
        var states = view.Run.Spec.States;
        if (view.Position is not { } position)
        {
            page.Heading("The fleet");
            if (view.Run.Layout.Plane.Length > 0)
            {
                TrackChart.Add(page, view);
            }

            foreach (var state in Enumerable.Range(0, states.Count).Except(view.Run.Layout.Plane).Take(MostStates))
            {
                AddState(page, view, state);
            }

            return;
        }

        var lead = view.Best(view.Agents[0], position);
        var adjacent = view.Agents.TakeWhile((agent, index) => agent == view.Agents[0] + index).ToList();
        var places = adjacent.ConvertAll(agent => (agent, TraceView.Difference(view.Best(agent, position), lead)));
        page.Heading("The vehicle line");
        if (Road(view, adjacent, position, lead) is { } road)
        {
            page.Figures(road).Note(view.HasTruth(position)
                ? "Seen from above, driving to the right. A box is where a vehicle is, and its outline where it believes it is."
                : "Seen from above, driving to the right, as estimated.");
        }

        page.Charts(view.Chart(
            $"{Source(view, position)} {states[position]} relative to {view.NameOf(view.Agents[0])}",
            view.Run.Spec.StateWithUnit(position), places));
        if (view.StateNamed("speed", "vel") is { } speed)
        {
            AddState(page, view, speed);
        }
    }

    private static string Source(TraceView view, int state) => view.HasTruth(state) ? "True" : "Estimated";

    private static void AddState(HtmlPage page, TraceView view, int state)
    {
        var name = view.Run.Spec.States[state];
        var series = view.Agents.Select(agent => (agent, view.Best(agent, state)));
        page.Charts(view.Chart($"{Source(view, state)} {name}", view.Run.Spec.StateWithUnit(state), series));
    }

    /// <summary>The first vehicles at a few moments, each moment in a lane of its own.</summary>
    private static XElement? Road(TraceView view, List<int> agents, int position, double[] lead)
    {
        var cars = agents.ConvertAll(agent =>
            (Agent: agent, Place: Behind(view.Best(agent, position)), Belief: Behind(view.Estimate(agent, position))));
        var known = Enumerable.Range(view.FirstWarm, lead.Length - view.FirstWarm)
            .Where(point => cars.All(car => double.IsFinite(car.Place[point]))).ToList();
        if (known.Count == 0 || cars.Count < 2)
        {
            return null;
        }

        var points = Enumerable.Range(0, Moments).Select(moment => known[moment * (known.Count - 1) / (Moments - 1)]).Distinct()
            .ToList();
        var all = points.SelectMany(point => cars.Select(car => car.Place[point])).ToList();
        var scale = (Drawing.Right - Drawing.Left - 110) / Math.Max(all.Max() - all.Min(), 1e-9);
        var closest = points.Min(point => cars.Zip(cars.Skip(1), (a, b) => Math.Abs(a.Place[point] - b.Place[point])).Min());
        var length = Math.Clamp(0.55 * closest * scale, 16, 44);
        var drawing = new Drawing("The vehicles on the road at several moments", LaneHeight * points.Count);
        foreach (var (lane, point) in points.Index())
        {
            var y = lane * LaneHeight;
            drawing.Box(Drawing.Left, y + 2, Drawing.Right - Drawing.Left, LaneHeight - 4, "#EEF1F4", 3);
            drawing.Text(Drawing.Left - 6, y + 22, $"{view.Times[point]:0.#} s", "end");
            foreach (var (agent, place, belief) in cars)
            {
                drawing.Box(X(place[point]), y + 10, length, 16, view.ColourOf(agent), 4);
                if (!cars.Exists(other => other.Agent > agent && Math.Abs(other.Place[point] - place[point]) * scale < length))
                {
                    drawing.Text(X(place[point]) + length / 2, y + 22, $"{agent}", "middle", "white");
                }

                if (view.HasTruth(position) && X(belief[point]) is var x and > Drawing.Left && x < Drawing.Right - length)
                {
                    drawing.Box(x, y + 7, length, 22, "none", 4, "#1F2933");
                }
            }
        }

        return drawing.ToSvg();

        double[] Behind(double[] places) => TraceView.Difference(places, lead);
        double X(double place) => Drawing.Right - 40 - length + (place - all.Max()) * scale;
    }
}
