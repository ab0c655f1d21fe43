using MimoRuntime.Engine;

namespace MimoRuntime.Station.History;

/// <summary>One stored scan of a plant, with its tags in the order of today's configuration. NaN stands for no value.</summary>
/// <param name="ClockMs">The plant clock: see <see cref="HistoryFile"/>.</param>
/// <param name="WallMs">Unix time.</param>
/// <param name="States">Packed as in <see cref="SampleBatch"/>.</param>
/// <param name="Values">Measurements, setpoints, actuators.</param>
internal sealed record StoredSample(long ClockMs, long WallMs, long States, double[] Values)
{
    public DateTimeOffset Time => DateTimeOffset.FromUnixTimeMilliseconds(WallMs);

    public double Measurement(int loop) => Values[loop];

    public double Setpoint(int loop) => Values[Values.Length / 3 + loop];

    public double Actuator(int loop) => Values[Values.Length / 3 * 2 + loop];

    public Quality Quality(int loop) => (Quality)(States >> 4 * loop & 3);

    public ActualMode Mode(int loop) => (ActualMode)(States >> 4 * loop + 2 & 3);
}
