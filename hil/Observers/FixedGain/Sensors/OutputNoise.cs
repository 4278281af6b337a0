using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Sensors;

/// <summary>The noise that a scenario gives the sensors of a fixed-gain fleet.</summary>
/// <param name="SensorStd">Independent noise per output; null for the noise that the design assumes.</param>
/// <param name="RelativeStd">The same for the relative sensors.</param>
internal sealed record OutputNoise(IReadOnlyList<double>? SensorStd, IReadOnlyList<double>? RelativeStd) : SensorSettings;
