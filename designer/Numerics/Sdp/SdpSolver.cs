namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>
/// An infeasible primal-dual interior-point method with Mehrotra's predictor and corrector. The rules for the centring and the
/// step lengths follow Toh, Todd and Tütüncü (1999).
/// </summary>
internal sealed class SdpSolver
{
    public const double Tolerance = 1e-8;

    private const int MaxIterations = 150;
    private const int MaxRefinements = 2;
    private const int MaxConjugateSteps = 20;

    /// <summary>So many iterations without a better iterate end the solve.</summary>
    private const int Patience = 15;

    private readonly BlockIterate[] blocks;
    private readonly ArrowSystem system;
    private readonly double[] cost, x, step;
    private readonly double costUnit, order;

    private SdpSolver(SdpProblem problem)
    {
        cost = problem.Cost();
        costUnit = cost.Max(Math.Abs) is > 0 and var largest ? largest : 1;
        cost = Array.ConvertAll(cost, entry => entry / costUnit);
        (x, step) = (new double[cost.Length], new double[cost.Length]);
        system = new ArrowSystem(problem);

        var size = problem.Groups.Max(group => group.Blocks.Length == 0 ? 0 : group.Blocks.Max(block => block.Size));
        var scratch = new double[2 * size * size];
        var iterates = new List<BlockIterate>();
        for (int index = 0, offset = problem.SharedCost.Length; index < problem.Groups.Count; index++)
        {
            var group = problem.Groups[index];
            iterates.AddRange(group.Blocks.Select(block => new BlockIterate(block, group.Parameters, index, offset, scratch)));
            offset += group.Cost.Length;
        }

        blocks = [.. iterates];
        order = problem.Groups.Sum(group => group.Blocks.Sum(block => block.Size));
        Start(size);
    }

    /// <param name="problem">What to solve.</param>
    /// <param name="progress">Receives each iteration's number and error.</param>
    public static SdpSolution Solve(SdpProblem problem, Action<int, double>? progress = null) =>
        new SdpSolver(problem).Run(progress);

    private SdpSolution Run(Action<int, double>? progress)
    {
        var best = new SdpSolution(SdpStatus.Inaccurate, [.. x], 0, double.PositiveInfinity, 0);
        for (var iteration = 0; ; iteration++)
        {
            var residuals = new Residuals(blocks, cost, x);
            progress?.Invoke(iteration, residuals.Error);
            if (residuals.Error < best.Error)
            {
                x.CopyTo(best.X, 0);
                best = best with { Objective = costUnit * residuals.Objective, Error = residuals.Error, Iterations = iteration };
            }

            var stalled = !double.IsFinite(residuals.Error) || (best.Error < 1e-2 && iteration > best.Iterations + Patience);
            SdpStatus? status = residuals.Error <= Tolerance ? SdpStatus.Solved
                : residuals.ProvesInfeasible ? SdpStatus.Infeasible
                : residuals.ProvesUnbounded ? SdpStatus.Unbounded
                : iteration == MaxIterations ? SdpStatus.LimitReached
                : stalled || !Iterate(residuals) ? SdpStatus.Inaccurate
                : null;
            if (status is not null)
            {
                return best with { Status = status.Value, Iterations = iteration };
            }
        }
    }

    /// <summary>Multiples of the identity that are likely to exceed the solution.</summary>
    private void Start(int blockSize)
    {
        var sizes = new double[x.Length];
        var slack = 10 * Math.Max(1, blocks.Max(block => block.AddSizes(sizes)));
        var dual = 10 * blockSize * cost.Zip(sizes, (entry, size) => size > 0 ? Math.Abs(entry) / size : 0).Max();
        foreach (var block in blocks)
        {
            block.Start(slack, dual > 0 ? dual : 1);
        }
    }

    /// <summary>False when no step can be taken.</summary>
    private bool Iterate(Residuals residuals)
    {
        if (!Factorise())
        {
            return false;
        }

        // The predictor aims at the optimum; how far it gets says how much centring the corrector needs.
        FindDirection(residuals, 0, corrector: false);
        var (primal, dual) = (StepLength(dual: false, 1), StepLength(dual: true, 1));
        var reach = Math.Min(primal, dual);
        var shrinkage = Math.Clamp(blocks.Sum(block => block.GapAfter(primal, dual)) / residuals.Gap, 0, 1);
        FindDirection(residuals, Math.Pow(shrinkage, Math.Max(1, 3 * reach * reach)) * residuals.Gap / order, corrector: true);

        var damping = 0.9 + 0.09 * reach;
        (primal, dual) = (StepLength(dual: false, damping), StepLength(dual: true, damping));
        Flat.AddScaled(x, primal, step);
        foreach (var block in blocks)
        {
            block.Advance(primal, dual);
        }

        return Math.Max(primal, dual) > 0;
    }

    /// <summary>
    /// Near the optimum rounding makes M indefinite. Its diagonal is then raised, which the refinement makes up for.
    /// </summary>
    private bool Factorise()
    {
        for (var shift = 0.0; shift < 1e-6; shift = Math.Max(10 * shift, 4 * Flat.Epsilon))
        {
            system.Clear();
            foreach (var block in blocks)
            {
                block.AddTo(system);
            }

            if (system.Factorise(shift))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Finds the Δx for which ⟨Fᵢ, Y + ΔY⟩ = cᵢ. What rounding leaves of that equation is solved for again.</summary>
    private void FindDirection(Residuals residuals, double mu, bool corrector)
    {
        double[] defect = [.. residuals.Products];
        foreach (var block in blocks)
        {
            block.Aim(mu, corrector, defect);
        }

        Array.Clear(step);
        var enough = Math.Max(0.01 * residuals.Dual, 0.01 * Tolerance);
        for (var round = 0; round == 0 || (round <= MaxRefinements && Residuals.SumOfMagnitudes(defect) > enough); round++)
        {
            var change = round == 0 ? system.Solve(defect) : ConjugateGradients(defect, enough);
            residuals.Products.CopyTo(defect, 0);
            Flat.AddScaled(step, 1, change);
            foreach (var block in blocks)
            {
                block.Extend(change, defect);
            }
        }
    }

    /// <summary>
    /// The change with the least residual of M · change = r, which is overwritten. The factor is the preconditioner.
    /// </summary>
    private double[] ConjugateGradients(double[] r, double enough)
    {
        double[] change = new double[r.Length], best = new double[r.Length], direction = new double[r.Length];
        var (least, previous) = (Residuals.SumOfMagnitudes(r), 1.0);
        for (var k = 0; k < MaxConjugateSteps && least > enough; k++)
        {
            var next = system.Solve(r);
            var energy = Flat.Dot(r, next);
            Flat.AddScaled(next, energy / previous, direction);
            (direction, previous) = (next, energy);
            var image = new double[r.Length];
            foreach (var block in blocks)
            {
                block.AddImage(direction, image);
            }

            var length = energy / Flat.Dot(direction, image);
            Flat.AddScaled(change, length, direction);
            Flat.AddScaled(r, -length, image);
            if (Residuals.SumOfMagnitudes(r) is var left && left < least)
            {
                (least, best) = (left, [.. change]);
            }
        }

        return best;
    }

    /// <summary>
    /// That share of the way to the boundary of the cone, and at most 1. A trial Cholesky factorisation is far cheaper than an
    /// eigenvalue, and a block that allows the shortest step so far needs only one.
    /// </summary>
    private double StepLength(bool dual, double share)
    {
        var length = 1 / share;
        foreach (var block in blocks)
        {
            for (var cut = 1.0 / 256; !block.Allows(length, dual); cut = Math.Min(1.5 * cut, 0.1))
            {
                if ((length *= 1 - cut) < 1e-8)
                {
                    return 0;
                }
            }
        }

        return share * length;
    }
}
