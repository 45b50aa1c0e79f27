"""A balanced AC load flow of one switching state, by power-grid-model's Newton-Raphson."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from power_grid_model import ComponentType, DatasetType, LoadGenType, PowerGridModel, initialize_array
from power_grid_model.errors import IterationDiverge, SparseMatrixError

from pipeline.engines.arrays import BoolArray, FloatArray
from pipeline.engines.limits.effort import Effort
from pipeline.engines.limits.grid import Grid
from pipeline.engines.limits.switching import Switching

# The model is built in per unit: every node is at 1 kV and the whole load is 1 MW, so that an ohm is one per unit.
_VOLTS, _WATTS = 1e3, 1e6
# Switchgear needs some impedance for its flow to be defined. This drops a millionth of the voltage at the whole load.
_CONTACT_PU = 1e-6j
_OUTPUTS: Any = {
    ComponentType.node: ["u_pu"],
    ComponentType.generic_branch: ["p_from", "p_to", "i_from"],
    ComponentType.source: ["p", "q"],
}


@dataclass(frozen=True, eq=False)
class Flows:
    """A solved load flow."""

    voltage_pu: FloatArray  # by node; 0 where dead
    branch_mw: FloatArray  # at the sending end
    branch_mva: FloatArray  # the current, as MVA at nominal voltage, since current is what heats
    source_mw: FloatArray


class LoadFlow:
    """Loads draw constant power. A source holds its voltage until it reaches `limit_mw`, and then holds that output."""

    def __init__(self, grid: Grid, effort: Effort) -> None:
        self.grid, self._effort = grid, effort
        self._base_mva = float(grid.load_mw.sum()) or 1.0
        self._mvar_per_mw = np.tan(np.arccos([load.power_factor for load in grid.loads]))
        counts = {
            ComponentType.node: len(grid.nodes),
            ComponentType.generic_branch: len(grid.branches),
            ComponentType.source: len(grid.sources),
            ComponentType.sym_gen: len(grid.sources),
            ComponentType.sym_load: len(grid.loads),
        }
        data: Any = {kind: initialize_array(DatasetType.input, kind, count) for kind, count in counts.items()}
        self._changes: Any = {}
        first_id = 0
        for kind, count in counts.items():
            data[kind]["id"] = first_id + np.arange(count)
            first_id += count
            if kind != ComponentType.node:
                self._changes[kind] = initialize_array(DatasetType.update, kind, count)
                self._changes[kind]["id"] = data[kind]["id"]
        self._describe(data)
        self._model = PowerGridModel(data)

    def solve(self, switching: Switching, served: FloatArray) -> Flows | None:
        """The flows with the given share of each load, or None if Newton-Raphson does not converge."""
        grid, watts_per_mw = self.grid, _WATTS / self._base_mva
        branches, loads = self._changes[ComponentType.generic_branch], self._changes[ComponentType.sym_load]
        sources, held = self._changes[ComponentType.source], self._changes[ComponentType.sym_gen]
        branches["from_status"] = branches["to_status"] = switching.closed
        loads["p_specified"] = served * grid.load_mw * watts_per_mw
        loads["q_specified"] = loads["p_specified"] * self._mvar_per_mw
        free = switching.running.copy()
        held["p_specified"] = held["q_specified"] = 0.0
        while True:
            self._effort.spend()
            sources["status"] = free
            self._model.update(update_data=self._changes)
            try:
                result: Any = self._model.calculate_power_flow(output_component_types=_OUTPUTS, max_iterations=30)
            except (IterationDiverge, SparseMatrixError):
                return None
            source_mw = result[ComponentType.source]["p"] / watts_per_mw
            full = self._newly_full(switching, free, source_mw)
            if not full.any():
                break
            scale = grid.source_limits_mw[full] / source_mw[full]
            held["p_specified"][full] = result[ComponentType.source]["p"][full] * scale
            held["q_specified"][full] = result[ComponentType.source]["q"][full] * scale
            free &= ~full
        across = result.get(ComponentType.generic_branch, dict.fromkeys(("p_from", "p_to", "i_from"), np.zeros(0)))
        return Flows(
            voltage_pu=result[ComponentType.node]["u_pu"],
            branch_mw=np.maximum(across["p_from"], across["p_to"]) / watts_per_mw,
            branch_mva=across["i_from"] * np.sqrt(3) * _VOLTS / watts_per_mw,
            source_mw=source_mw + held["p_specified"] / watts_per_mw,
        )

    def _newly_full(self, switching: Switching, free: BoolArray, source_mw: FloatArray) -> BoolArray:
        """The sources to hold at their limit. Each island keeps one free, its largest, to take up the balance."""
        limits = self.grid.source_limits_mw
        full = free & (source_mw > limits)
        island = switching.island[self.grid.source_nodes]
        for label in np.setdiff1d(island[full], island[free & ~full]) if full.any() else ():
            members = np.flatnonzero(full & (island == label))
            full[members[np.argmax(limits[members])]] = False
        return full

    def _describe(self, data: Any) -> None:
        grid = self.grid
        data[ComponentType.node]["u_rated"] = _VOLTS
        branches = data[ComponentType.generic_branch]
        impedance = np.array([branch.impedance_pu * self._base_mva for branch in grid.branches], dtype=np.complex128)
        impedance[np.abs(impedance) < abs(_CONTACT_PU)] = _CONTACT_PU
        branches["from_node"], branches["to_node"] = grid.ends
        branches["r1"], branches["x1"] = impedance.real, impedance.imag
        for field, value in {"from_status": 1, "to_status": 1, "g1": 0, "b1": 0, "k": 1, "theta": 0, "sn": 1}.items():
            branches[field] = value
        sources = data[ComponentType.source]
        sources["node"], sources["status"] = grid.source_nodes, 1
        sources["u_ref"] = [source.voltage_pu for source in grid.sources]
        sources["sk"], sources["rx_ratio"] = _WATTS / abs(_CONTACT_PU), 0.0
        for kind, nodes in ((ComponentType.sym_gen, grid.source_nodes), (ComponentType.sym_load, grid.load_nodes)):
            data[kind]["node"], data[kind]["status"], data[kind]["type"] = nodes, 1, LoadGenType.const_power
            data[kind]["p_specified"] = data[kind]["q_specified"] = 0.0
