using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// A controller of either structure as the parts of <see cref="LoopPoint"/>, continuous or as the engine's blocks sample it.
/// </summary>
internal sealed class ControllerResponse
{
    private readonly double scan;
    private readonly ParallelGains[] gains = [];
    private readonly SampledLoop[] blocks = [];
    private readonly MatrixResponse? decoupler, feedback, load;

    /// <param name="controller">The controller.</param>
    /// <param name="scan">The scan period in the controller's time unit; zero for the continuous response.</param>
    /// <param name="earlier">The response of another controller at the same scan, whose decoupler may be this one's.</param>
    public ControllerResponse(Controller controller, double scan, ControllerResponse? earlier = null)
    {
        this.scan = scan;
        if (controller is TwoDofController twoDof)
        {
            feedback = Part(twoDof.Feedback, Hold.Linear, null);
            load = Part(TransferMatrix.Diagonal(twoDof.Load), Hold.Constant, null);
            Scales = feedback.Scales.Then(load.Scales);
            return;
        }

        var diagonal = (DiagonalController)controller;
        gains = [.. diagonal.Loops.Select(loop => loop.Gains)];
        if (!gains.All(loop => double.IsFinite(loop.Kp + loop.Ki + loop.Kd + loop.Filter) && loop.Filter >= 0))
        {
            throw new BadInputException("A loop has a gain that is not finite, or a negative filter time. Correct the controller.");
        }

        blocks = scan > 0 ? [.. diagonal.Loops.Select(loop => new SampledLoop(loop, scan))] : [];
        decoupler = diagonal.Decoupler is { } matrix ? Part(matrix, Hold.Linear, earlier?.decoupler) : null;
        Scales = FrequencyScales.Of(diagonal.Loops.SelectMany(loop => loop.ToTransferFunction().Terms)).Then(decoupler?.Scales);
    }

    public FrequencyScales Scales { get; }

    /// <summary>Closes some or all loops at a point.</summary>
    /// <param name="s">The point.</param>
    /// <param name="plant">G of those loops.</param>
    /// <param name="members">The loops.</param>
    /// <param name="gain">The static gain of <see cref="LoopSubset"/>, if any.</param>
    /// <param name="corner">
    /// Where to put the stable poles that stand in for the integrators; any positive value gives the same zeros.
    /// </param>
    public LoopPoint Close(Complex s, BoundedMatrix plant, int[] members, BoundedMatrix? gain, double corner)
    {
        if (feedback is not null)
        {
            var errorSide = feedback.At(s).Take(members);
            return new LoopPoint(s, plant, load!.At(s).Take(members), errorSide * gain ?? errorSide, null);
        }

        var size = members.Length;
        BoundedMatrix resets = new(new SmallMatrix(size), new SmallMatrix(size)), loops = new(new SmallMatrix(size), new SmallMatrix(size));
        var derivative = scan > 0 ? -SampledTerm.ExpLessOne(-s * scan) / scan : s;
        Complex reset = corner / (derivative + corner), washout = derivative / (derivative + corner);
        for (var i = 0; i < size; i++)
        {
            var (kp, ki, kd, filter) = gains[members[i]];
            var response = scan > 0 ? blocks[members[i]].Response(s * scan) : (kd * s + kp + ki / s) / (filter * s + 1);
            (resets.Value[i, i], loops.Value[i, i]) = ki == 0 ? (0, response) : (reset, washout * response);
            (resets.Bound[i, i], loops.Bound[i, i]) = (resets.Value[i, i].Magnitude, loops.Value[i, i].Magnitude);
        }

        var mixing = decoupler?.At(s).Take(members);
        return new LoopPoint(s, plant, resets, loops, mixing * gain ?? mixing ?? gain);
    }

    private MatrixResponse Part(TransferMatrix matrix, Hold hold, MatrixResponse? earlier)
    {
        if (earlier?.Matrix == matrix)
        {
            return earlier;
        }

        return matrix.Elements.FirstOrDefault(element => !element.IsStable || element.DeadTime < 0) is { } wrong
            ? throw new BadInputException(
                $"The controller's element {wrong} is unstable or has a negative dead time. Only its loops may integrate.")
            : new MatrixResponse(matrix, scan, hold);
    }
}
