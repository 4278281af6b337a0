namespace EmbeddedObserver.Codegen.FixedGain.SelfTest;

/// <summary>
/// Uniform noise from Knuth's MMIX generator. Unlike <see cref="Random"/>, it is the same in every version of .NET.
/// </summary>
internal sealed class NoiseSource(ulong seed)
{
    public bool Chance(double probability) => Next() < probability;

    /// <summary>A value between −size and size.</summary>
    public double Within(double size) => size * ((2 * Next()) - 1);

    private double Next()
    {
        seed = (seed * 6364136223846793005) + 1442695040888963407;
        return (seed >> 40) / (double)(1 << 24);
    }
}
