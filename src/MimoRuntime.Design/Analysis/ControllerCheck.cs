using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>The gate that every controller passes on its way to the engine.</summary>
internal static class ControllerCheck
{
    // A subset must also be stable with this much more gain, and the whole controller is called fragile if it is not.
    private const double GainToSpare = 1.3;
    private const int MostHalvings = 6;

    /// <param name="model">Null where none is known.</param>
    /// <param name="place">Where it was named, to begin the message with.</param>
    /// <exception cref="BadInputException">Its steady-state gain is singular.</exception>
    public static void RequireRegularGain(PlantModel? model, string place)
    {
        if (model is not null && Decoupler.IsSingular(Integrators.Gain(model.Matrix)))
        {
            throw new BadInputException(
                $"{place}: the actuators' effects cancel at steady state (G(0) is singular), so they cannot hold every "
                + "measurement at its setpoint. Check the gains, choose other actuators, or drop a loop.");
        }
    }

    /// <summary>
    /// Checks the controller as sampled, if a model is known, and finds the gain at which each subset of its loops may run alone.
    /// </summary>
    /// <exception cref="BadInputException">The controller does not fit the model in size.</exception>
    /// <exception cref="JobFailedException">The closed loop is not stable.</exception>
    public static ControllerPlan Plan(Controller controller, PlantModel? model, TimeSpan scan)
    {
        if (model is null)
        {
            return new ControllerPlan(controller);
        }

        var loop = new FeedbackLoop(model, controller, scan);
        if (!loop.IsStable())
        {
            throw new JobFailedException($"The controller is refused: {WhyUnstable(loop)}");
        }

        var all = LoopSubset.All(controller.Size);
        double[] detuning = [.. Enumerable.Range(0, all + 1).Select(mask => mask == 0 || mask == all ? 1 : Detuning(loop, mask))];
        return new ControllerPlan(controller, model, detuning) { Fragile = IsFragile(loop) };
    }

    /// <summary>Whether a little more gain in all loops at once would make a stable controller unstable.</summary>
    public static bool IsFragile(FeedbackLoop loop) => loop.Subset(LoopSubset.All(loop.Size), GainToSpare)?.IsStable() == false;

    /// <summary>
    /// The largest of 1, ½, ¼, … at which these loops are safely stable while the others are open; zero if there is none.
    /// </summary>
    public static double Detuning(FeedbackLoop loop, int mask)
    {
        for (var halvings = 0; halvings <= MostHalvings; halvings++)
        {
            var detuning = Math.ScaleB(1, -halvings);
            if (loop.Subset(mask, GainToSpare * detuning) is not { } pressed || PushesTheWrongWay(pressed))
            {
                return 0;
            }

            if (pressed.IsStable() && loop.Subset(mask, detuning)!.IsStable())
            {
                return detuning;
            }
        }

        return 0;
    }

    /// <summary>The cause and a remedy, to follow a colon.</summary>
    public static string WhyUnstable(FeedbackLoop loop)
    {
        var integrators = Integrators.PerRow(loop.Model.Matrix);
        var idle = ((loop.Controller as DiagonalController)?.Loops ?? []).Index()
            .FirstOrDefault(own => integrators[own.Index] > 0 && HandTuning.HasNoGain(own.Item));
        if (idle.Item is not null)
        {
            return $"{loop.Model.Outputs[idle.Index]} integrates, and its loop has no gain, so it would drift away. "
                + "Give that loop a gain too.";
        }

        if (NyquistTest.HasPoleAtOrigin(loop))
        {
            return "the closed loop is unstable on the model, because an integrator is left without feedback: the steady-state gain round "
                + "the loops is singular. Take the integral action out of one loop, or choose other actuators.";
        }

        if (PushesTheWrongWay(loop))
        {
            return "the closed loop is unstable on the model, because its feedback is positive at steady state. "
                + "Check the signs of the gains, and the pairing with \"mimo analyze\".";
        }

        if (loop.Scan > 0 && ClosedLoop.IsStable(loop.Model, loop.Controller))
        {
            return "the closed loop is stable in continuous time, but unstable as sampled every "
                + $"{Figure.Of(loop.Scan * loop.Model.TimeUnit.Seconds())} s. Use a shorter scan, or a slower controller.";
        }

        // Less gain does not calm a level whose integral time is too short: it only makes the swing slower.
        return loop.Poles.Integrators > 0
            ? "the closed loop is unstable on the model. On an integrating plant the cause can be too short an integral time as well as "
                + "too much gain: lengthen the integral time first. \"mimo analyze\" shows the margins."
            : "the closed loop is unstable on the model. Use a slower controller; \"mimo analyze\" shows the margins.";
    }

    /// <summary>
    /// With no unstable pole in the plant, det M runs from its value near s = 0 to one along the real axis, so a negative start means a
    /// real pole. No detuning mends that, provided that each loop has an integrator, its own or the plant's.
    /// </summary>
    private static bool PushesTheWrongWay(FeedbackLoop loop)
    {
        var integrators = Integrators.PerRow(loop.Model.Matrix);
        var allIntegrate = loop.Controller is not DiagonalController diagonal
            || diagonal.Loops.Select((own, i) => own.Gains.Ki != 0 || integrators[i] > 0).All(integrates => integrates);
        return loop.Poles.Unstable == 0 && loop.At(0).Determinant.Real < 0 && allIntegrate;
    }
}
