namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>
/// A vehicle whose engine and brakes follow the demand with a first-order lag, and which never rolls backwards.
/// </summary>
internal sealed class Vehicle(double lag, double step)
{
    private readonly double decay = Math.Exp(-step / lag);

    /// <summary>Of the front bumper.</summary>
    public double Position { get; set; }

    public double Speed { get; set; }

    /// <summary>The acceleration that engine and brakes give, before the road and the air take their share.</summary>
    public double Drive { get; set; }

    public double Acceleration { get; private set; }

    /// <summary>Exact for a demand and a resistance that hold through the step.</summary>
    public void Advance(double demand, double resistance)
    {
        // drive(t) = demand + fading·e^(−t/τ), integrated once for the speed and twice for the position.
        var (fading, steady, faded) = (Drive - demand, demand - resistance, lag * (1 - decay));
        var speed = Speed + steady * step + fading * faded;
        Drive = demand + fading * decay;
        if (speed >= 0)
        {
            Position += Speed * step + steady * step * step / 2 + fading * lag * (step - faded);
            (Speed, Acceleration) = (speed, Drive - resistance);
        }
        else
        {
            // It stops within the step, after the share v / (v − v_end) of it.
            Position += Speed / 2 * step * Speed / (Speed - speed);
            (Speed, Acceleration) = (0, 0);
        }
    }
}
