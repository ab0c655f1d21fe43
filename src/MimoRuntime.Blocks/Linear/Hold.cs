namespace MimoRuntime.Blocks;

/// <summary>
/// What a block takes its input to do between two scans. The block is exact for such an input, whatever its lags and dead times.
/// </summary>
public enum Hold
{
    /// <summary>
    /// It stays constant, as an actuator does. A step takes the input held during the last scan and gives the output now.
    /// </summary>
    Constant,

    /// <summary>
    /// It moves in a straight line, which suits a measured signal. A step takes the input now and gives the output now. This adds no
    /// dead time, and a lead whose lag is far below the scan becomes a backward difference instead of a spike.
    /// </summary>
    Linear,
}
