namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>
/// A member of a window that runs its filter, with the combinations whose mean variance is wanted for each quantity.
/// </summary>
internal sealed record Viewpoint(int Member, IReadOnlyList<Combination[]> Quantities);

/// <summary>
/// The steady-state errors of the filters that members of one window run. Far enough back each has every sample, so they share
/// that covariance; from there, each goes on with the samples that have reached it.
/// </summary>
internal sealed class WindowErrors(WindowModel model, Timetable timetable)
{
    /// <summary>The steady state must come back to itself this closely after a period of plain filter steps.</summary>
    private const double Repeats = 1e-4;

    private const int TypicalDoublings = 14;

    /// <summary>The cost of starting a loop over a column, in multiplications.</summary>
    private const int LoopOverhead = 30;

    /// <summary>Roughly the multiplications of the part that all viewpoints share.</summary>
    public double SharedWork => (4.0 * timetable.Period * StepWork) + TypicalDoublings * 12.0 * model.Size * MatrixWork;

    /// <summary>The same for each viewpoint.</summary>
    public double ViewpointWork => (double)timetable.Period / timetable.PhaseStride * (timetable.OldestAge + 1) * StepWork;

    private double MatrixWork => (double)model.Size * (model.Size + LoopOverhead);

    private double StepWork =>
        MatrixWork * (2 * model.AgentStates + model.BySensor.Select((rows, at) => rows.Length * timetable.UsedShare[at]).Sum());

    /// <summary>
    /// For each viewpoint the variance of each quantity, averaged over time; null if the covariance does not settle. Where some
    /// samples are too late for all but their own node, the viewpoints share nothing, and there must be only one.
    /// </summary>
    public double[][]? MeanVariances(IReadOnlyList<Viewpoint> viewpoints)
    {
        var first = viewpoints[0].Member;
        IEnumerable<Measurement> EverUsed(int step) => Used(step, first, age: int.MaxValue);
        var unseen = new UnseenModes(model, model.BySensor.SelectMany((rows, sensor) => rows.Where(row =>
            row.Of.Member == first ? timetable.UsedShare[sensor] > 0 : timetable.ReachesNeighbours[sensor])));
        if (PeriodicRiccati.Solve(model, timetable.Period, EverUsed, unseen) is not { } steady)
        {
            return null;
        }

        var (settled, current) = (new WindowCovariance(model), new WindowCovariance(model));
        steady.ToColumnMajorArray().CopyTo(settled.Values, 0);
        double[][] sums = [.. viewpoints.Select(viewpoint => new double[viewpoint.Quantities.Count])];
        var phases = 0;
        for (var step = 0; step < timetable.Period; step++)
        {
            if (step % timetable.PhaseStride == 0)
            {
                phases++;
                foreach (var (viewpoint, sum) in viewpoints.Zip(sums))
                {
                    settled.Values.CopyTo(current.Values, 0);
                    CatchUp(current, step, viewpoint.Member);
                    Accumulate(current, viewpoint, sum);
                }
            }

            Update(settled, EverUsed(step));
            settled.Predict();
        }

        var again = unseen.RemovedFromCovariance(Matrix.Build.Dense(model.Size, model.Size, settled.Values));
        if (!PeriodicRiccati.IsNegligible(again - steady, steady, Repeats))
        {
            return null;
        }

        return [.. viewpoints.Zip(sums, (viewpoint, sum) => viewpoint.Quantities
            .Select((of, quantity) => of.Any(unseen.Affect) ? double.PositiveInfinity : sum[quantity] / (phases * of.Length))
            .ToArray())];
    }

    private static void Update(WindowCovariance covariance, IEnumerable<Measurement> measurements)
    {
        foreach (var measurement in measurements)
        {
            covariance.Update(measurement);
        }
    }

    private static void Accumulate(WindowCovariance covariance, Viewpoint viewpoint, double[] sums)
    {
        for (var quantity = 0; quantity < sums.Length; quantity++)
        {
            sums[quantity] += viewpoint.Quantities[quantity].Sum(covariance.VarianceOf);
        }
    }

    /// <summary>From the prediction for a step to the estimate at the time when that step's last sample comes.</summary>
    private void CatchUp(WindowCovariance covariance, int step, int member)
    {
        for (var age = timetable.OldestAge; age >= 0; age--)
        {
            Update(covariance, Used(step++, member, age));
            if (age > 0)
            {
                covariance.Predict();
            }
        }
    }

    /// <summary>The measurements of a step that a member has, so many steps later.</summary>
    private IEnumerable<Measurement> Used(int step, int member, int age)
    {
        foreach (var sample in timetable.At(step))
        {
            foreach (var measurement in model.MeasurementsOf(sample))
            {
                if ((measurement.Of.Member == member ? sample.OwnAge : sample.NeighbourAge) <= age)
                {
                    yield return measurement;
                }
            }
        }
    }
}
