using MimoRuntime.Configuration;

namespace MimoRuntime.Hil;

/// <summary>Which tags a truth's inputs and outputs are.</summary>
/// <param name="Tags">All tags.</param>
/// <param name="Plant">The plant that the truth was given for; null if it was given for all.</param>
/// <param name="Written">For each input, its slot in <see cref="TagList.Written"/>.</param>
/// <param name="Read">For each output, its slot in <see cref="TagList.Read"/>.</param>
internal sealed record TagBinding(TagList Tags, PlantSettings? Plant, int[] Written, int[] Read)
{
    public double[] Nominals() => Array.ConvertAll(Written, tag => Tags.Written[tag].Nominal);

    public double[] Setpoints() => Array.ConvertAll(Read, tag => Tags.Read[tag].Nominal);

    /// <summary>The process as one that takes all written tags, and sets its own among all read tags.</summary>
    public IProcess Connect(IProcess process) =>
        Written.SequenceEqual(Enumerable.Range(0, Tags.Written.Count)) && Read.SequenceEqual(Enumerable.Range(0, Tags.Read.Count))
            ? process
            : new Connected(process, Written, Read);

    private sealed class Connected(IProcess process, int[] written, int[] read) : IProcess
    {
        private readonly double[] ownInputs = new double[written.Length];
        private readonly double[] ownOutputs = new double[read.Length];

        public void Observe(Span<double> outputs)
        {
            process.Observe(ownOutputs);
            Scatter(outputs);
        }

        public void Advance(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            for (var j = 0; j < written.Length; j++)
            {
                ownInputs[j] = inputs[written[j]];
            }

            process.Advance(ownInputs, ownOutputs);
            Scatter(outputs);
        }

        public bool SetParameter(string name, double? value) => process.SetParameter(name, value);

        public void Stop() => process.Stop();

        private void Scatter(Span<double> outputs)
        {
            for (var i = 0; i < read.Length; i++)
            {
                outputs[read[i]] = ownOutputs[i];
            }
        }
    }
}
