namespace MimoRuntime.Hil;

/// <summary>
/// A plant that changed without a bump. Moves made before the change play out through the old process, and later moves go through the new.
/// </summary>
internal sealed class ChangedProcess(IProcess before, IProcess after, double[] inputsAtChange) : IProcess
{
    private readonly double[] moves = new double[inputsAtChange.Length];
    private readonly double[] responses = new double[inputsAtChange.Length];

    public void Advance(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        for (var j = 0; j < moves.Length; j++)
        {
            moves[j] = inputs[j] - inputsAtChange[j];
        }

        before.Advance(inputsAtChange, outputs);
        after.Advance(moves, responses);
        for (var i = 0; i < responses.Length; i++)
        {
            outputs[i] += responses[i];
        }
    }
}
