using System.Runtime.CompilerServices;

namespace MimoRuntime.Engine;

/// <summary>How far a snapshot can still be believed. Each level takes all that those before it take.</summary>
internal enum Freshness
{
    /// <summary>Older than <c>retain-for</c>. Only trips stay latched.</summary>
    Expired,

    /// <summary>From the future, so the clock was set back. Setpoints and manual stay, but auto only where a cold start gives it.</summary>
    Undated,

    /// <summary>Modes, setpoints, actuators and alarms.</summary>
    Warm,

    /// <summary>The plant has hardly moved since, so the controllers' states, ramps and the expressions' memories still hold.</summary>
    Recent,

    /// <summary>No more than one scan old, so even the last readings hold.</summary>
    Unbroken,
}

/// <summary>
/// Walks through the scan's state by name, to save it or to load it. Each part lists its state once, so the two cannot disagree. A load
/// leaves alone what the snapshot lacks. A save writes nothing to the part, since another thread may do it while the scan runs.
/// </summary>
internal abstract class StateVisitor
{
    public abstract bool IsLoading { get; }

    public Freshness Freshness { get; set; } = Freshness.Unbroken;

    /// <summary>Whether it carries the state over a reload, within one process.</summary>
    public bool IsHandover { get; init; }

    /// <summary>In a load, the plant time since the snapshot was taken.</summary>
    public double AgeSeconds { get; set; }

    public bool Takes(Freshness needed) => Freshness >= needed;

    /// <summary>Opens a section, unless a load finds none of that name and stamp. After true, call <see cref="Leave"/>.</summary>
    /// <param name="name">Its name within the open section.</param>
    /// <param name="stamp">What its numbers mean, such as their unit.</param>
    public abstract bool Enter(string name, string? stamp = null);

    public abstract void Leave();

    public abstract void Keep(string name, ref double value);

    public abstract void Keep(string name, ref string? text);

    /// <summary>
    /// Numbers that only mean something together: to fill in a save, to read in a load. It is empty where there are none.
    /// </summary>
    public abstract Span<double> Block(string name, string stamp, int length);

    public void Keep(string name, ref int value)
    {
        double number = value;
        Keep(name, ref number);
        if (IsLoading)
        {
            value = (int)number;
        }
    }

    public void Keep(string name, ref bool value) => Keep(name, ref Unsafe.As<bool, byte>(ref value));

    public void Keep(string name, ref LoopState value) => Keep(name, ref Unsafe.As<LoopState, byte>(ref value));

    public void Keep(string name, ref HoldReason value) => Keep(name, ref Unsafe.As<HoldReason, byte>(ref value));

    public void Keep(string name, ref ProfileState value) => Keep(name, ref Unsafe.As<ProfileState, byte>(ref value));

    public void Keep(string name, ref Quality value) => Keep(name, ref Unsafe.As<Quality, byte>(ref value));

    private void Keep(string name, ref byte value)
    {
        double number = value;
        Keep(name, ref number);
        if (IsLoading)
        {
            value = (byte)number;
        }
    }
}
