using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.Kalman.Sensors;

/// <summary>An agent or a landmark that a sensor sees.</summary>
/// <param name="Number">Of the agent or the landmark.</param>
/// <param name="Landmark">Null for an agent.</param>
internal readonly record struct Target(int Number, Landmark? Landmark)
{
    public double Distance { get; init; }
}

/// <summary>Finds what one agent's relative sensor sees, step by step.</summary>
internal sealed class Sightlines(KalmanLayout layout, SensorSpec sensor, int agent)
{
    private readonly int[] listed = [.. layout.Spec.AgentsSeen(sensor, agent)];
    private readonly Landmark[] landmarks = [.. layout.Spec.Landmarks.IntersectBy(sensor.Landmarks, mark => mark.Number)];
    private readonly double[] stranger = new double[layout.States];

    public List<Target> Targets { get; } = [];

    public bool Sees(int other)
    {
        foreach (var target in Targets)
        {
            if (target.Number == other)
            {
                return true;
            }
        }

        return false;
    }

    public void Update(SensorSetting setting, IPlant plant, Conditions conditions)
    {
        Targets.Clear();
        if (conditions.Absent[agent - 1])
        {
            return;
        }

        // In an open fleet, who is ahead changes as agents come and go.
        var isNextOnly = layout.IsOpen && sensor.Sees is Sight.Ahead or Sight.Behind;
        foreach (var other in isNextOnly ? [Next(plant, conditions)] : (ReadOnlySpan<int>)listed)
        {
            if (other > 0 && !conditions.Absent[other - 1])
            {
                var isHidden = plant is VehicleLine line && line.Ahead(agent) == other && line.TryGetStranger(agent, 0, stranger);
                Consider(new Target(other, null), plant.Truth[agent], isHidden ? stranger : plant.Truth[other], setting);
            }
        }

        foreach (var landmark in landmarks)
        {
            Consider(new Target(landmark.Number, landmark), plant.Truth[agent], landmark.State, setting);
        }

        if (Targets.Count > setting.Nearest)
        {
            Targets.Sort(static (first, second) => (first.Distance, first.Number).CompareTo((second.Distance, second.Number)));
            Targets.RemoveRange(setting.Nearest.Value, Targets.Count - setting.Nearest.Value);
        }
    }

    /// <summary>The next agent on the road, or else the next by number; 0 if there is none.</summary>
    private int Next(IPlant plant, Conditions conditions)
    {
        if (plant is VehicleLine line)
        {
            return sensor.Sees == Sight.Ahead ? line.Ahead(agent) : line.Behind(agent);
        }

        var direction = sensor.Sees == Sight.Ahead ? -1 : 1;
        for (var other = agent + direction; other >= 1 && other <= layout.Agents; other += direction)
        {
            if (!conditions.Absent[other - 1])
            {
                return other;
            }
        }

        return 0;
    }

    private void Consider(Target target, ReadOnlySpan<double> own, ReadOnlySpan<double> other, SensorSetting setting)
    {
        var squares = 0.0;
        foreach (var state in layout.Place)
        {
            squares += (other[state] - own[state]) * (other[state] - own[state]);
        }

        var distance = Math.Sqrt(squares);
        if (distance > setting.Range || (setting.FieldOfView is { } view && Math.Abs(Bearing(own, other)) > view / 2))
        {
            return;
        }

        Targets.Add(target with { Distance = distance });
    }

    private double Bearing(ReadOnlySpan<double> own, ReadOnlySpan<double> other)
    {
        var (x, y, heading) = (layout.Plane[0], layout.Plane[1], layout.AngleStates[0]);
        return Angle.Wrap(Math.Atan2(other[y] - own[y], other[x] - own[x]) - own[heading]);
    }
}
