namespace EmbeddedObserver.Codegen;

/// <summary>What is generated.</summary>
public enum Target
{
    /// <summary>The observer in C#, in a node project that <c>dotnet publish</c> builds anywhere.</summary>
    CSharp,

    /// <summary>The observer, codecs and inbox as a C99 library, with a self-test.</summary>
    C,

    /// <summary>That library as bare-metal firmware for a Cortex-M4F.</summary>
    CortexM4,

    /// <summary>The fleet, or one agent, as an FMU for co-simulation by FMI 2.0.</summary>
    Fmu,

    /// <summary>The C library for the Arduino IDE and PlatformIO, with sketches.</summary>
    Arduino,
}
