!> The decision system: a model, its LP and its preferences. Every stage of a solve works on one.
module olmed_system
   use olmed_kinds, only: dp, i8
   use olmed_model, only: model_t, point_t
   use olmed_oracle, only: oracle_t
   use olmed_weight_map, only: weight_map_t
   implicit none (type, external)
   private
   public :: system_t, answer_t

   type :: system_t
      type(model_t) :: model
      type(oracle_t) :: oracle
      type(weight_map_t) :: map
      integer(i8) :: budget = 0  !! arithmetic operations left before control goes back to the caller
   end type system_t

   type :: answer_t
      logical :: exists = .false.
      type(point_t) :: point
      real(dp), allocatable :: weights(:)
      real(dp) :: gap = 0, residual = 0
      integer :: culprit = 0  !! the objective that a failure is about
   end type answer_t

end module olmed_system
