namespace MimoRuntime.Engine;

/// <summary>Something that the scan computes once all that it depends on has been computed.</summary>
/// <remarks>It is no interface, since .NET resolves a call through one with a lookup, and builds its stubs while the scan runs.</remarks>
internal abstract class ScanStep
{
    /// <param name="elapsed">Seconds since the last scan.</param>
    public abstract void Compute(double elapsed);
}

/// <summary>Plants and signals that depend on each other. It is filled before the scan starts, and then belongs to the scan.</summary>
internal sealed class ScanGroup
{
    private ScanStep[] steps = [];
    private ScanExpression[] memories = [];

    /// <summary>From the outer ones to the inner ones.</summary>
    public PlantScan[] Plants { get; private set; } = [];

    public SignalChannel[] Signals { get; private set; } = [];

    /// <summary>Lets other threads read this group as it was between two scans.</summary>
    public ChangeCounter Changes { get; } = new();

    public bool IsUnderTest
    {
        get
        {
            foreach (var plant in Plants)
            {
                if (plant.IsUnderTest)
                {
                    return true;
                }
            }

            return false;
        }
    }

    public void AddMemory(ScanExpression expression) => memories = [.. memories, expression];

    /// <param name="inOrder">Each after all that it depends on.</param>
    public void SetSteps(IEnumerable<ScanStep> inOrder)
    {
        steps = [.. inOrder];
        Plants = [.. steps.OfType<PlantScan>()];
        Signals = [.. steps.OfType<SignalChannel>()];
    }

    public void Compute(double elapsed, double plantSeconds)
    {
        Changes.Begin();

        // Backward, from the wire to the outermost loop: each actuator learns what came of its last demand.
        var plants = Plants;
        for (var k = plants.Length - 1; k >= 0; k--)
        {
            plants[k].TakeFeedback(elapsed);
        }

        // Forward: readings, computed values and plants, so that a cascade reaches its valve within the scan.
        foreach (var step in steps)
        {
            step.Compute(elapsed);
        }

        foreach (var expression in memories)
        {
            expression.Advance();
        }

        foreach (var plant in plants)
        {
            plant.Record(plantSeconds);
        }

        Changes.End();
    }

    /// <summary>Notes that a command may be about to move any of its actuators.</summary>
    public void ExpectMoves()
    {
        foreach (var plant in Plants)
        {
            foreach (var loop in plant.Loops)
            {
                loop.Actuator.ExpectMove();
            }
        }
    }

    /// <summary>For the last scan before a stop: the safe values at once, with the modes left as they are for the next start.</summary>
    public void Stop()
    {
        foreach (var plant in Plants)
        {
            plant.Stop();
        }

        foreach (var signal in Signals)
        {
            signal.Stop();
        }
    }

    public void Transfer(StateVisitor state)
    {
        foreach (var plant in Plants)
        {
            plant.Transfer(state);
        }

        foreach (var signal in Signals)
        {
            signal.Transfer(state);
        }
    }
}
