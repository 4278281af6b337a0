using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>A design's x⁺ = F x + G u.</summary>
internal sealed class LinearStep(SampledDesign design)
{
    private readonly DenseRows transition = new(design.F);
    private readonly DenseRows input = new(design.G);

    public void Advance(Span<double> state, ReadOnlySpan<double> u)
    {
        Span<double> next = stackalloc double[state.Length];
        transition.AddProduct(state, next);
        input.AddProduct(u, next);
        next.CopyTo(state);
    }
}
