namespace EmbeddedObserver.Codegen;

/// <summary>The floating-point type in which generated code computes.</summary>
public enum Precision
{
    /// <summary>IEEE 754 binary64.</summary>
    Binary64,

    /// <summary>IEEE 754 binary32, for processors such as the Cortex-M4F whose hardware has nothing wider.</summary>
    Binary32,
}
