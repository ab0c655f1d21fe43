namespace MimoRuntime.Station;

internal sealed record StationOptions
{
    /// <summary>Offers the buttons that inject loads and faults into the simulator.</summary>
    public bool Demo { get; init; }

    public Serilog.ILogger Log { get; init; } = Serilog.Core.Logger.None;

    /// <summary>The wall clock.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
