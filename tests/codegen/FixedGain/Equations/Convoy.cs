using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

/// <summary>Five cars 30 m apart at a steady speed, whose observers exchange messages without loss. Cars count from 0.</summary>
internal sealed class Convoy(CompiledDesign compiled, double speed)
{
    private const int Cars = 5;

    private readonly NoiseSource noise = new(5);
    private readonly double[] positions = [.. Enumerable.Range(0, Cars).Select(car => 5000.0 - (30 * car))];

    public IObserver[] Observers { get; } = [.. Enumerable.Range(1, Cars).Select(compiled.CreateObserver)];

    public double[][] Estimates { get; } = [.. Enumerable.Range(0, Cars).Select(_ => new double[3])];

    /// <summary>Spoils a car's position sample.</summary>
    public Func<int, double, double> Position { get; set; } = (_, value) => value;

    /// <summary>Spoils a follower's sample of its position less that of the car ahead.</summary>
    public Func<int, double, double> Gap { get; set; } = (_, value) => value;

    /// <summary>What each observer is told of its input, which in truth is zero.</summary>
    public Func<int, double> Input { get; set; } = _ => 0;

    public double Speed { get; set; } = speed;

    public double ErrorOf(int car) => Math.Abs(Estimates[car][0] - positions[car]);

    public void Move(double distance, params int[] cars) => Array.ForEach(cars, car => positions[car] += distance);

    /// <summary>Runs so many steps, and returns the largest position error that the watched cars had in them.</summary>
    public double Run(int steps, params int[] watched)
    {
        var worst = 0.0;
        for (var step = 0; step < steps; step++)
        {
            Step();
            worst = Math.Max(worst, Enumerable.Range(0, Cars).Where(car => watched is [] || watched.Contains(car)).Select(ErrorOf)
                .Aggregate(Math.Max));
        }

        return worst;
    }

    private void Step()
    {
        Move(0.1 * Speed, [.. Enumerable.Range(0, Cars)]);
        var gaps = positions.Select(
            (position, car) => car == 0 ? double.NaN : Gap(car, position - positions[car - 1] + noise.Within(0.17))).ToArray();
        var messages = Observers.Select((observer, car) =>
        {
            var message = new double[4];
            observer.Measure([Position(car, positions[car] + noise.Within(2.6))], [gaps[car], double.NaN], message.AsSpan(0, 3),
                message.AsSpan(3));
            return message;
        }).ToArray();
        for (var car = 0; car < Cars; car++)
        {
            double[] ahead = car > 0 ? [.. messages[car - 1], double.NaN] : [];
            double[] behind = car < Cars - 1 ? [.. messages[car + 1], gaps[car + 1]] : [];
            Observers[car].Correct([.. ahead, .. behind], Estimates[car]);
            Observers[car].Predict([Input(car)]);
        }
    }
}
