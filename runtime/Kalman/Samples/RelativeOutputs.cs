namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>
/// Takes a relative sample in the fixed-gain form, with a value for every output of y, to the sensor z, which has only the
/// outputs that have a relative sensor.
/// </summary>
internal sealed class RelativeOutputs(SensorTable table)
{
    private readonly double[] values = new double[(table.Own ?? table.Relative)?.Count ?? 0];

    private readonly int[] outputOfY =
    [
        .. table.Relative?.Definition.Outputs
            .Select((name, index) => table.Own is null ? index : table.Own.Definition.Outputs.ToList().IndexOf(name)) ?? [],
    ];

    /// <summary>To be filled with the sample as it came.</summary>
    public Span<double> Values => values;

    /// <summary>Makes the row hold that sample alone, at the time that it has.</summary>
    public void Fill(SensorRow row, int other)
    {
        row.Values.Fill(double.NaN);
        if (table.Relative is { } z)
        {
            row.Values[z.Other] = other;
            for (var output = 0; output < outputOfY.Length; output++)
            {
                row.ValuesOf(z)[output] = outputOfY[output] < 0 ? double.NaN : values[outputOfY[output]];
            }
        }
    }
}
