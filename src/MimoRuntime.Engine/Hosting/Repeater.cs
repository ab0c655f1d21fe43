namespace MimoRuntime.Engine;

/// <summary>
/// Calls an action again and again on a thread of its own, and once more at the end. Unlike a timer, it allocates nothing.
/// </summary>
internal sealed class Repeater : IDisposable
{
    private readonly ManualResetEventSlim stop = new(initialState: false, spinCount: 0);
    private readonly Thread thread;

    public Repeater(string name, TimeSpan pause, Action action, Action<Exception> failed)
    {
        thread = new Thread(() =>
        {
            for (var last = false; !last;)
            {
                last = stop.Wait(pause);
                try
                {
                    action();
                }
                catch (Exception error)
                {
                    failed(error);
                }
            }
        })
        { Name = name, IsBackground = true };
        thread.Start();
    }

    public void Dispose()
    {
        stop.Set();
        if (thread.Join(TimeSpan.FromSeconds(5)))
        {
            stop.Dispose();
        }
    }
}
