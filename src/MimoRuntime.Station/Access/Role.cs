namespace MimoRuntime.Station;

/// <summary>What a user may do. Each role includes those before it.</summary>
internal enum Role
{
    /// <summary>Looks.</summary>
    Viewer,

    /// <summary>Sets values and modes, acknowledges alarms, and aborts a test.</summary>
    Operator,

    /// <summary>Tunes, and changes controllers.</summary>
    Engineer,
}
