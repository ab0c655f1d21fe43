namespace MimoRuntime.Station.History;

/// <summary>The least and greatest of each value over some scans, so that a spike survives any reduction. NaN is passed over.</summary>
/// <param name="ClockMs">The plant clock at the first of the scans.</param>
/// <param name="WallMs">The wall clock then.</param>
/// <param name="Low">The least values.</param>
/// <param name="High">The greatest values.</param>
internal sealed record Extremes(long ClockMs, long WallMs, double[] Low, double[] High)
{
    public static Extremes Of(long clockMs, long wallMs, ReadOnlySpan<double> values) =>
        new(clockMs, wallMs, values.ToArray(), values.ToArray());

    public void Widen(ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (var k = 0; k < Low.Length; k++)
        {
            Low[k] = double.MinNumber(Low[k], low[k]);
            High[k] = double.MaxNumber(High[k], high[k]);
        }
    }
}
