using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>Reads one vehicle's motion in the design's coordinates.</summary>
internal sealed class VehicleGauge(VehicleSettings settings, double sampleTime)
{
    private readonly VehicleQuantity[] states = [.. settings.States];
    private readonly VehicleQuantity[] inputs = [.. settings.Inputs];
    private readonly Road road = new(settings);

    /// <summary>The states of a vehicle, or of one that keeps so many metres behind it.</summary>
    public void ReadStates(Vehicle vehicle, Span<double> state, double behind = 0)
    {
        var position = vehicle.Position - behind;
        for (var index = 0; index < states.Length; index++)
        {
            state[index] = states[index] switch
            {
                VehicleQuantity.Position => position,
                VehicleQuantity.Speed => vehicle.Speed,
                VehicleQuantity.Acceleration => vehicle.Acceleration,
                VehicleQuantity.X => road.PlaceAt(position).X,
                VehicleQuantity.Y => road.PlaceAt(position).Y,
                VehicleQuantity.Heading => road.HeadingAt(position),
                VehicleQuantity.YawRate => road.CurvatureAt(position) * vehicle.Speed,
                _ => road.CurvatureAt(position),
            };
        }
    }

    /// <summary>An input holds through the coming step, so a speed or a yaw rate is that of the step's middle.</summary>
    public void ReadInputs(Vehicle vehicle, double demand, Span<double> input)
    {
        var speed = Math.Max(0, vehicle.Speed + vehicle.Acceleration * sampleTime / 2);
        for (var index = 0; index < inputs.Length; index++)
        {
            input[index] = inputs[index] switch
            {
                VehicleQuantity.Demand => demand,
                VehicleQuantity.Speed => speed,
                VehicleQuantity.Acceleration => vehicle.Acceleration,
                _ => road.CurvatureAt(vehicle.Position + speed * sampleTime / 2) * speed,
            };
        }
    }
}
